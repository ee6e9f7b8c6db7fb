# Explorer 1 as a uniform tube with its four wire antennas. The mass, moments,
# spin and antenna sizes are from PyDy's example, after Levinson. The antennas'
# stiffness and damping are illustrative.
problem: flexible-spacecraft
model: spin
name: Explorer 1 with its whips
rate: 750 rpm
hub: {mass: 13.9, inertia: [4.90, 4.90, 0.0652]}
booms:
  x1: {length: 0.56, root: 0.076, line_density: 0.139/0.56, stiffness: 0.3, damping_ratio: 0.05}
  x2: {length: 0.56, root: 0.076, line_density: 0.139/0.56, stiffness: 0.3, damping_ratio: 0.05}
