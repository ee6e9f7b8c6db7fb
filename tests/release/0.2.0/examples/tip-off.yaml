# The classic boom satellite: axisymmetric, so its heading is free. Is it captured
# after its tip-off? Illustrative numbers.
problem: satellite-spin
model: nadir-pointing
name: Boom satellite after tip-off
inertia: {transverse: 120, axial: 1.5}
orbit: {altitude: 800 km}
yaw: free
release:
  angles: [5 deg, 10 deg, 0]
  rates: [0.01 deg/s, 0.02 deg/s, 0]
