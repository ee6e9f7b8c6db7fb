# A rigid 6U CubeSat that three reaction wheels hold still. The numbers are illustrative.
problem: flexible-spacecraft
name: CubeSat on reaction wheels
model: inertial
hub:
  mass: 11 kg
  inertia: [0.14, 0.11, 0.06]
control:
  bandwidth: 0.05 Hz
  damping_ratio: 0.7
  ki: 1e-4 N m/(rad s)
  sample_rate: 4 Hz
  delay: 0.15 s
  filters:
    - {kind: low-pass, frequency: 1 Hz}
limits:
  gain_margin: {min: 6 dB}
  phase_margin: {min: 30 deg}
