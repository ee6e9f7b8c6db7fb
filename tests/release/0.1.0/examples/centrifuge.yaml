# Ivanov's centrifuge, section 5, with alpha = 1 as in his figure 3 and unit
# gravity. It is in the sector (5.10). beta, the rate and the drag are illustrative.
problem: libration-drag
model: surface
name: Ivanov's centrifuge
rate: 1.7
potential: z
surface: x^2 + alpha*x^3 + beta*y^2
constants: {alpha: 1, beta: 2}
near: [0.3, 0]
drag:
  strength: 0.01
  exponent: 2
