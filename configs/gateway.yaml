# The lunar Gateway's near-rectilinear halo orbit, which goes round nine times in two synodic months.
problem: libration-drag
name: Gateway's orbit
system: earth-moon
point: L2
orbit: {family: halo, branch: south, period: 6.56 days}
