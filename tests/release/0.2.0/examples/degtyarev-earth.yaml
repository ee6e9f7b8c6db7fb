# Degtyarev's model of the Earth, section 3, in units of its mass and radius.
problem: two-centre-orbit
name: Degtyarev's two-centre Earth
centres:
  - {gm: 1.1, z: 0.09}
  - {gm: -0.1, z: 1}
radius: 1.14
