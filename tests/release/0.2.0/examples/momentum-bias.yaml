# A body with too little inertia about the orbit normal, held by a pitch wheel.
# The tensor is as CAD exports it, with products as integrals. Illustrative numbers.
problem: satellite-spin
model: nadir-pointing
name: Momentum-bias satellite
inertia:
  - [120, 1.5, 2.0]
  - [1.5, 100, -1.0]
  - [2.0, -1.0, 40]
products: integral
wheel: 0.3 N m s
orbit:
  altitude: 700 km
