# A ring a few of its own sizes from an attracting centre, in the whole field of
# Beletskii (1.1). Illustrative numbers.
problem: lagrange-top
field: exact
name: Ring near an attracting centre
parts:
  - {shape: ring, mass: 2, radius: 0.5, height: 0.3}
gravity: 1
distance: 2
spin: 3
