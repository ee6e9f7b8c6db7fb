# A uniform disc that rolls without slipping. Its constraint has no Lagrangian, so these are Euler's equations.
# It stays upright if v^2 > g r/3 (Routh, Advanced Rigid Dynamics). Illustrative numbers.
# Straight rolling is one of a family of circular motions, so one eigenvalue is zero and the best verdict is marginal.
problem: custom
model: equations
name: Rolling disc
equations:
  lean'': (6*spin*turn - turn^2*tan(lean) + 4*g/r*sin(lean))/5
  spin': -2/3*turn*lean'                  # about the disc's axis
  turn': (turn*tan(lean) - 2*spin)*lean'  # about its steepest diameter
integrals:
  - r*(5*lean'^2 + 6*spin^2 + turn^2)/8 + g*cos(lean)   # the energy
constants: {r: 30 cm, v: 2 m/s, g: 9.81 m/s^2}
near: {spin: v/r}
