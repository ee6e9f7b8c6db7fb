# Dust at Jupiter's L5 point, in sunlight. The pressure moves the point inwards,
# and Poynting-Robertson drag drives the dust out. The beta is illustrative: it is
# about that of a grain of rock 2 micrometres in radius.
problem: libration-drag
name: Trojan dust
system: sun-jupiter
point: L5
radiation:
  beta: 0.1
