# A distant retrograde orbit of the Moon. The periapsis is illustrative.
problem: libration-drag
name: Distant retrograde orbit
system: earth-moon
orbit: {family: dro, periapsis: 70000 km}
