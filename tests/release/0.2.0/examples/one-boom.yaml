# A small satellite under one gravity-gradient boom. A damper rod, skewed across
# the track, lets the gradient damp roll, pitch and yaw. Illustrative numbers.
problem: flexible-spacecraft
model: orbit
name: One boom and a damper rod
orbit: {altitude: 800 km}
hub: {mass: 50, inertia: [2.5, 6, 4.5]}
parts:
  - kind: boom
    name: boom
    at: [0, 0, 0.3]
    direction: x3
    length: 6
    line_density: 0.1
    stiffness: 30
    tip_mass: 3
    damping_ratio: 0.005
  - kind: arm
    name: damper rod
    at: [0, 0, 0]
    direction: [2, 1, 0]
    hinge: [-1, 2, 0]
    length: 3
    tip_mass: 0.3
    stiffness: 2e-5
    damping: 3e-3
