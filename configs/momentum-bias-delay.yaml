# A momentum-bias satellite whose roll loop acts so late that it drives the nutation. The numbers are illustrative.
# Yaw has no loop: the wheel carries it into roll over a quarter of an orbit.
problem: flexible-spacecraft
name: Momentum-bias satellite with a late roll loop
model: orbit
orbit:
  altitude: 800 km
hub:
  mass: 300 kg
  inertia: [120, 100, 90]
parts:
  - {kind: rotor, name: wheel, axis: x2, momentum: 50 N m s}
control:
  kp: [0.5, 1, 0]
  kd: [10, 14, 0]
  delay: 4 s
