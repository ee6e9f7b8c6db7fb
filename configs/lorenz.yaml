# Lorenz's model of convection (1963). The rolls appear at rho = 1, and lose their stability at rho = 470/19.
problem: custom
model: equations
name: Lorenz's equations
equations:
  x': sigma*(y - x)
  y': x*(rho - z) - y
  z': x*y - beta*z
constants: {sigma: 10, rho: 20, beta: 8/3}
near: {x: 7, y: 7, z: 19}
search: {x: [-30, 30], y: [-30, 30], z: [-5, 50]}
