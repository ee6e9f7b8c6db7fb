# A spinner like THEMIS after one of its four wires has been cut short. The wires'
# lengths are near the mission's own. Everything else is illustrative.
problem: flexible-spacecraft
model: spin
name: Spinner with a severed wire
rate: 20 rpm
hub: {mass: 80, inertia: [13, 14, 22]}
parts:
  - {kind: arm, name: +x1 wire, at: [0.5, 0, 0], direction: x1, length: 24, mass: 72 g, tip_mass: 0.1, damping: 0.05}
  - {kind: arm, name: +x2 wire, at: [0, 0.5, 0], direction: x2, length: 20, mass: 60 g, tip_mass: 0.1, damping: 0.05}
  - {kind: arm, name: cut wire, at: [-0.5, 0, 0], direction: -x1, length: 9, mass: 27 g, damping: 0.05}
  - {kind: arm, name: -x2 wire, at: [0, -0.5, 0], direction: -x2, length: 20, mass: 60 g, tip_mass: 0.1, damping: 0.05}
