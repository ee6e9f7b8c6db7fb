# Saturn's moon Hyperion cannot keep one face to the planet. The moments are in
# the ratios of a uniform ellipsoid of 360.2 x 266.0 x 205.4 km (Thomas 2010).
# That size and the orbit are as Wikipedia quotes them.
problem: satellite-spin
model: spinner
name: Hyperion
inertia: [0.5633, 0.8575, 1]
resonance: "1:1"
orbit:
  period: 21.276 days
  eccentricity: 0.123
