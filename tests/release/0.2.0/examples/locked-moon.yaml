# A lumpy moon that keeps one face to Mars, and librates on its ellipse.
# The numbers are illustrative, and close to those of Phobos. Only the ratios
# of the moments matter.
problem: satellite-spin
model: nadir-pointing
name: A locked moon of Mars
inertia: [0.418, 0.491, 0.355]
orbit:
  altitude: 5980 km
  body: mars
  eccentricity: 0.0151
