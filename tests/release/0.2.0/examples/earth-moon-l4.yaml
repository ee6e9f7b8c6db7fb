# The Earth-Moon L4 point, with the mass ratio of JPL's periodic-orbit database.
problem: libration-drag
name: Earth-Moon L4
system: earth-moon
point: L4
