# A major-axis spinner with a ball-in-tube damper. The numbers are illustrative.
problem: flexible-spacecraft
model: spin
name: Spinner with a ball damper
rate: 20 rpm
hub: {mass: 200, inertia: [100, 110, 160]}
parts:
  - {kind: spring-damper, name: ball, mass: 4, at: [0.8, 0, 0], axis: x3, stiffness: 20, damping: 2}
