# Dust at Jupiter's L5 point, in a gas with quadratic drag. The strength is
# illustrative. The growth is far too slow to see in a simulation.
problem: libration-drag
name: Trojan dust
system: sun-jupiter
point: L5
drag:
  strength: 1e-12
  exponent: 2
