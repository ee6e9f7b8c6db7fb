# A particle in the equator of a spinning asteroid, in units of the synchronous radius and the spin.
# For small coefficients, the points on the short axis are stable if 162 C22 < 1 + C20 (Hu and Scheeres, 2004).
# Illustrative numbers.
problem: custom
name: Equilibria round a spinning asteroid
coordinates: [x, y]
define: {r: sqrt(x^2 + y^2)}
kinetic: ((x' - y)^2 + (y' + x)^2)/2
potential: -1/r + C20/(2*r^3) - 3*C22*(x^2 - y^2)/r^5
constants: {C20: -0.012, C22: 0.002}
near: {y: 1}
search: {x: [-1.6, 1.6], y: [-1.6, 1.6]}
