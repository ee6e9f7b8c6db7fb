# A particle in the equator of a spinning asteroid, with the gravity of second degree. Illustrative numbers.
problem: libration-drag
model: potential
name: Round a spinning asteroid
period: 5 h
planar: true
define: {r: sqrt(x^2 + y^2)}
potential: -GM/r*(1 - C20*R^2/(2*r^2) + 3*C22*R^2*(x^2 - y^2)/r^4)
constants: {GM: 4.5e5 m^3/s^2, R: 8 km, C20: -0.04, C22: 0.006}
search: {x: [-25 km, 25 km], y: [-25 km, 25 km]}
