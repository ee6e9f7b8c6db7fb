# Ivanov's case, section 4: linear drag makes L4 asymptotically stable.
# The strength is illustrative, and far above that of any real medium.
problem: libration-drag
name: Earth-Moon L4 with linear drag
system: earth-moon
drag:
  strength: 2e-3
  gamma: 0
