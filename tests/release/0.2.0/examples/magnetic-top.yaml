# A top whose weight is partly offset by a magnetic torque. Illustrative numbers.
problem: lagrange-top
field: formula
name: Top in a magnetic field
inertia: {transverse: 2e-5, axial: 3e-5}
potential: weight*u - magnet*u^2/2
constants: {weight: 0.01 J, magnet: 0.004 J}
spin: 400 rpm
release:
  tilt: 20 deg
