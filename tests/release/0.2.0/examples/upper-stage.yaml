# A stage that spins about its long axis while it coasts. Its slosh makes the
# nutation grow, which is allowed if it is slow enough. Illustrative numbers.
problem: flexible-spacecraft
model: spin
name: Upper stage with four tanks
rate: 50 rpm
hub: {mass: 900, inertia: [900, 900, 400]}
parts:
  - {kind: tank, at: [0.6, 0, 0.7], radius: 0.25, density: 1008, fill: 0.6, damping_ratio: 0.02}
  - {kind: tank, at: [0, 0.6, 0.7], radius: 0.25, density: 1008, fill: 0.6, damping_ratio: 0.02}
  - {kind: tank, at: [-0.6, 0, 0.7], radius: 0.25, density: 1008, fill: 0.6, damping_ratio: 0.02}
  - {kind: tank, at: [0, -0.6, 0.7], radius: 0.25, density: 1008, fill: 0.6, damping_ratio: 0.02}
require: none
limits:
  nutation_time_constant: {min: 20 min}
