# The craft of solar-array.yaml, with a notch on the array's mode. The numbers are illustrative.
problem: flexible-spacecraft
name: Bus with one solar array, notched
model: inertial
hub: # with the array's own mass and inertia
  mass: 900 kg
  inertia: [1400, 600, 1500]
parts:
  - kind: mode
    name: array
    frequency: 0.5 Hz
    damping_ratio: 0.005
    at: [0, 1, 0]
    translation: [0, 0, 5]
    rotation: [18, 0, 0]
control:
  bandwidth: 0.03 Hz
  damping_ratio: 0.7
  sample_rate: 5 Hz
  delay: 0.2 s
  filters:
    - {kind: low-pass, frequency: 0.5 Hz, damping_ratio: 0.7}
    - {kind: notch, frequency: 0.65 Hz, damping_ratio: 0.7, depth: 0.05}
limits:
  gain_margin: {min: 6 dB}
  phase_margin: {min: 30 deg}
