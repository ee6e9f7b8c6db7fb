# A wooden cone with a brass rim, standing on its point. Illustrative numbers.
problem: lagrange-top
name: Toy top
parts:
  - {shape: cone, mass: 30 g, radius: 30 mm, length: 40 mm, height: 30 mm}
  - {shape: ring, mass: 25 g, radius: 31 mm, height: 38 mm}
spin: 1500 rpm
