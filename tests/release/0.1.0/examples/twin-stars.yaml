# Two equal centres. A small orbit midway between them is unstable, and two more
# planes, one near each centre, are stable. Illustrative numbers.
problem: two-centre-orbit
name: Twin centres
centres:
  - {gm: 1, z: -1}
  - {gm: 1, z: 1}
radius: 0.5
