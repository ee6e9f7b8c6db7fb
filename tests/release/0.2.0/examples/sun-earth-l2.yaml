# The L2 point behind the Earth, from masses and a distance in astronomers' units.
# The second mass is the Earth's and the Moon's together.
problem: libration-drag
name: Sun-Earth L2
masses: [1 Msun, 1.0123 Mearth]
distance: 1 au
point: L2
