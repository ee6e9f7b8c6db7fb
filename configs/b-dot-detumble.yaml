# A 3U CubeSat that three coils detumble by the B-dot law. Illustrative numbers.
problem: satellite-spin
model: nadir-pointing
name: B-dot detumble
inertia: [0.036, 0.0415, 0.0075]
orbit: {altitude: 550 km, inclination: 97.6 deg}
b_dot: 4000 A m^2 s/T
max_dipole: 0.05 A m^2
release:
  rates: [8 deg/s, -6 deg/s, 10 deg/s]
