# Watt's governor on a steam engine: phi is the angle of the arms, and w the engine's speed. Illustrative numbers.
# Vyshnegradskii's condition is b J > 2 F/w: Pontryagin, Ordinary Differential Equations, section 27.
problem: custom
model: equations
name: Watt's governor
equations:
  phi'': n^2*w^2*sin(phi)*cos(phi) - g*sin(phi) - b*phi'
  w': (k*cos(phi) - F)/J
constants: {n: 2, g: 9.81, b: 2, k: 5, F: 3, J: 2}
near: {phi: 0.9, w: 2}
