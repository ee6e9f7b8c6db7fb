# L4 in the plane, with radiation pressure from the larger body and an oblate smaller one. Illustrative numbers.
problem: custom
name: L4 with radiation and oblateness
coordinates: [x, y]
define:
  n: sqrt(1 + 3*A/2)
  r1: sqrt((x + mu)^2 + y^2)
  r2: sqrt((x - 1 + mu)^2 + y^2)
kinetic: ((x' - n*y)^2 + (y' + n*x)^2)/2
potential: -(1 - beta)*(1 - mu)/r1 - mu/r2 - mu*A/(2*r2^3)
constants: {mu: 0.008, beta: 0.1, A: 0.002}
near: {x: 0.46, y: 0.85}
