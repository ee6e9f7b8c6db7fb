# Two equal bobs on light rods, with angles from the downward vertical. Illustrative numbers.
# The frequencies are sqrt((2 -+ sqrt 2) g/l): Landau and Lifshitz, Mechanics, section 23.
problem: custom
name: Double pendulum
coordinates: [a, b]
define: {x1: l*sin(a), y1: -l*cos(a), x2: x1 + l*sin(b), y2: y1 - l*cos(b)}
kinetic: m/2*(x1'^2 + y1'^2 + x2'^2 + y2'^2)
potential: m*g*(y1 + y2)
constants: {m: 1 kg, l: 50 cm, g: 9.81 m/s^2}
search: {a: [-1, 4], b: [-1, 4]}
