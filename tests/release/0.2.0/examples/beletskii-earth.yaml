# Beletskii's own case, section 4: a body held at the Earth's surface, where
# n = sqrt(g/R) with g = 9.81 m/s^2 and R = 6371 km. He finds that a spin of
# sqrt(3) n = 0.00215 rad/s is always enough. The moments are illustrative.
problem: satellite-spin
name: Beletskii's body at the Earth's surface
inertia: [100, 120, 180]
spin: 0.00216
orbit:
  rate: 0.00124088
