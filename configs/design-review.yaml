# One spinner through its whole life, with what is not known exactly and what
# the mission needs. Its damper is not yet tuned: it passes as written, and
# fails within its tolerances. The numbers are illustrative.
problem: flexible-spacecraft
model: spin
name: Survey spinner
rate: 20 rpm
hub: {mass: 200, inertia: [100, 110, 160]}
parts:
  - {kind: spring-damper, name: ball, mass: 4, at: [0.8, 0, 0], axis: x3, stiffness: 10, damping: 2}
  - {kind: tank, name: fuel, at: [0, 0.5, 0], radius: 0.15, density: 1008, fill: 0.6, damping_ratio: 0.02}
  - {kind: tank, name: reserve, at: [0, -0.5, 0], radius: 0.15, density: 1008, fill: 0.6, damping_ratio: 0.02}
require: asymptotically-stable
min_margin: 0.15
limits:
  nutation_time_constant: {max: 3 min}
tolerances:
  hub.inertia.izz: +-3%
  parts.ball.stiffness: +-10%
  parts.ball.damping: +-30%
phases:
  transfer: {rate: 24 rpm}
  science: {parts.*.fill: 0.4}
  end-of-life: {rate: 18 rpm, parts.*.fill: 0.05, limits.nutation_time_constant.max: 10 min}
