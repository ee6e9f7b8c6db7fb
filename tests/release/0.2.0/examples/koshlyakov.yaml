# A top of the kind that Koshlyakov calls unstable: three different moments, and
# the centre of mass off every principal plane. It is stable. The paper gives no
# numbers, so these are illustrative.
problem: vertical-top
name: Counter-example to Koshlyakov
inertia: [0.010, 0.012, 0.018]
mass: 2 kg
gravity: 9.81
centre_of_mass: [5 mm, 7.5 mm, 25 mm]
spin: 30 rad/s
