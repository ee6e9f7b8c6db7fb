# A long dual-spin satellite: a drum turns at 60 rpm, and a damper on the
# despun platform holds the spin about the least moment. Illustrative numbers.
problem: flexible-spacecraft
model: spin
name: Dual-spin satellite
rate: 0
hub: {mass: 700, inertia: [400, 420, 150]}
parts:
  - {kind: rotor, name: drum, axis: x3, momentum: 628}
  - {kind: spring-damper, name: damper, mass: 4, at: [0.8, 0, 0], axis: x3, stiffness: 9.5, damping: 2}
