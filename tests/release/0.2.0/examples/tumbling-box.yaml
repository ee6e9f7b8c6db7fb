# A box that is spun about its middle axis, x, and let go with a slight cross
# rate. It turns over again and again. Illustrative numbers.
problem: satellite-spin
name: Tumbling box
inertia: {Ixx: 26 kg-m2, Iyy: 20 kg-m2, Izz: 35 kg-m2}
axes: {spin: x}
spin: 10 rpm
release:
  rates: [0.1 deg/s, 0]
