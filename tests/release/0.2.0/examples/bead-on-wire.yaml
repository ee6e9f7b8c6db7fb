# A bead on a bent wire that turns about the vertical. Illustrative numbers.
problem: libration-drag
model: curve
name: Bead on a turning wire
rate: 1.7
potential: z
curve:
  y: 0.3*x + 0.2
  z: x^4
near: [0.9]
drag:
  strength: 0.01
  exponent: 2
