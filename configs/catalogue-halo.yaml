# An Earth-Moon L2 halo from JPL's periodic-orbit database, which gives it a stability index of 170.405268543231.
problem: libration-drag
name: A halo from JPL's catalogue
system: earth-moon
orbit:
  state: [1.1589028132163817, 0, 0.12741504635570253, 0, -0.20997144894179126, 0]
  period: 3.2611173360604773
