# A box with three different moments that rolls slowly along its orbit.
# Illustrative numbers.
problem: satellite-spin
model: spinner
name: Lumpy spinner
inertia: [100, 120, 180]
spin: 0.04 rpm
orbit:
  period: 100 min
