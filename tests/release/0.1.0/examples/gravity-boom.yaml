# A hub held upright by a pair of radial booms with tip masses: Rubanovskii's
# case (5.3). The paper gives no numbers, so these are illustrative.
problem: flexible-spacecraft
model: orbit
name: Gravity-gradient booms
orbit:
  altitude: 500 km
hub: {mass: 200, inertia: [40, 50, 30]}
booms:
  x3: {length: 20, root: 0.5, line_density: 0.02, stiffness: 6, tip_mass: 2}
