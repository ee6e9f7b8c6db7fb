# A drum that rolls along its orbit, with its axis on the orbit normal.
# Illustrative numbers.
problem: satellite-spin
model: spinner
name: Cartwheel spinner
inertia: {transverse: 100, axial: 150}
spin: 0.5 rpm
orbit:
  period: 100 min
