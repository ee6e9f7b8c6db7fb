# A 3U CubeSat with a bar magnet and three hysteresis rods on each cross axis, like
# CSSWE. The rods' effective figures are those that Gerhardt fitted for it, as programs
# quote his thesis. The other numbers are illustrative.
problem: satellite-spin
model: field-pointing
name: Magnet and rods
inertia: [0.0222, 0.0218, 0.005]
orbit: {perigee: 480 km, apogee: 790 km, inclination: 65 deg}
dipole: [0, 0, 0.55] # A m^2
rods:
  - {axis: x, volume: 224 mm^3, coercivity: 0.3381 A/m, remanence: 6.0618e-4 T, saturation: 0.3 T}
  - {axis: y, volume: 224 mm^3, coercivity: 0.3381 A/m, remanence: 6.0618e-4 T, saturation: 0.3 T}
release:
  rates: [0.2 deg/s, -1 deg/s, 2.9 deg/s]
