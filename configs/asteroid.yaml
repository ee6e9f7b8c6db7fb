# A particle in the equator of a spinning asteroid, in units of the synchronous radius and the spin.
# The points on the long axis are unstable, and those on the short axis are stable while C22 is small.
# The numbers are illustrative. With the Earth's C22 of 4.154e-8, they give the geostationary libration of 815 days.
problem: custom
name: Equilibria round a spinning asteroid
coordinates: [x, y]
define: {r: sqrt(x^2 + y^2)}
kinetic: ((x' - y)^2 + (y' + x)^2)/2
potential: -1/r + C20/(2*r^3) - 3*C22*(x^2 - y^2)/r^5
constants: {C20: -0.012, C22: 0.002}
near: {y: 1}
search: {x: [-1.6, 1.6], y: [-1.6, 1.6]}
