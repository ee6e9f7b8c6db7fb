# An inverted pendulum whose pivot is shaken up and down. Illustrative numbers.
# For fast shaking it stands if (h w)^2 > 2 g l: Landau and Lifshitz, Mechanics, section 30.
problem: custom
name: Kapitza's pendulum
coordinates: [theta]
define: {x: l*sin(theta), y: h*cos(w*t) - l*cos(theta)}
lagrangian: (x'^2 + y'^2)/2 - g*y
constants: {l: 20 cm, h: 2 cm, w: 150 rad/s, g: 9.81 m/s^2}
period: 2*pi/w
near: {theta: 180 deg}
