# A 3U CubeSat with a 1.5 m boom, under every disturbance. Illustrative numbers.
problem: satellite-spin
model: nadir-pointing
name: CubeSat with a boom
inertia:
  - [0.52, 0.0002, 0.001]
  - [0.0002, 0.55, -0.0005]
  - [0.001, -0.0005, 0.06]
products: tensor
orbit: {altitude: 600 km, eccentricity: 0.001, inclination: 97.8 deg}
air: {area: 0.05 m^2, pressure_centre: [0 cm, 0 cm, -5 cm]}
sunlight: {area: 0.05 m^2, pressure_centre: [0 cm, 0 cm, -5 cm], beta: 30 deg}
dipole: [0.0002, 0.0002, 0.001] # A m^2
b_dot: 10000 A m^2 s/T
limits:
  pointing_error: {max: 10 deg}
