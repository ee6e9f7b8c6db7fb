# A mass on springs in a turning frame, with a drag that falls as the speed rises.
# Ivanov's corollary to Theorem 3 calls it stable, and it is not.
# Illustrative numbers.
problem: libration-drag
model: potential
name: Sprung mass with falling drag
rate: 0.3
potential: (a*(x - 1)^2 + b*y^2 + z^2)/2
constants: {a: 1.09, b: 9.09}
near: [1, 0, 0]
drag:
  strength: 0.02
  gamma: -0.8
