# A spinner like THEMIS. The boom lengths (49.6, 40.4 and 6.93 m tip to tip) and
# the 3 s turn are from the mission's instrument pages. The rest is illustrative.
problem: flexible-spacecraft
model: spin
name: THEMIS-like spinner
rate: 20 rpm
hub: {mass: 100, inertia: [13, 14, 22]}
booms:
  x1: {length: 24.3, root: 0.5, line_density: 3 g/m, stiffness: 0.02, tip_mass: 0.1}
  x2: {length: 19.7, root: 0.5, line_density: 3 g/m, stiffness: 0.02, tip_mass: 0.1}
  x3: {length: 3.165, root: 0.3, line_density: 0.08, stiffness: 60}
