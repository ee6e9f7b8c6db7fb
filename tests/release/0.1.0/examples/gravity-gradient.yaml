# A small satellite held upright by the gravity gradient. Illustrative numbers.
problem: satellite-spin
model: nadir-pointing
name: Gravity-gradient satellite
inertia: [100, 120, 40]
orbit:
  altitude: 500 km
