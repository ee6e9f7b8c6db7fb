# A halo orbit about the Sun-Earth L2, of about the size of JWST's. The height is illustrative.
problem: libration-drag
name: Sun-Earth L2 halo
system: sun-earth
point: L2
orbit: {family: halo, height: 420000 km}
