# Explorer 1 was spun about its long axis. Its whip antennas drained energy, and
# it fell into a flat spin. The moments are those of a uniform tube of 13.9 kg,
# 2.05 m long, with radii 0.060 and 0.076 m (PyDy's example, after Levinson).
problem: satellite-spin
name: Explorer 1
inertia: [4.90, 4.90, 0.0652]
spin: 750 rpm
