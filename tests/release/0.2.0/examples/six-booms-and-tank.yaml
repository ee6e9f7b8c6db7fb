# Rubanovskii's whole system, (3.13): three pairs of booms and a part-filled tank.
# The paper gives no numbers, so these are illustrative.
problem: flexible-spacecraft
model: orbit
name: Six booms and a tank
rate: 0.0011
hub: {mass: 200, inertia: [40, 50, 30]}
booms:
  x1: {length: 60, root: 0.5, line_density: 0.02, stiffness: 6}
  x2: {length: 30, root: 0.5, line_density: 0.02, stiffness: 6}
  x3: {length: 120, root: 0.5, line_density: 0.02, stiffness: 6}
tank: {shape: sphere, radius: 0.3, density: 1000, fill: 0.4}
