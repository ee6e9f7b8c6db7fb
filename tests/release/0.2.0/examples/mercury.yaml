# Mercury turns three times in two orbits. Only the ratios of the moments
# matter. Iy - Ix is set to give the 88-day libration of 35.8 arcsec that radar found
# (Margot et al. 2007, as quoted by Peale et al. 2009); Iz is illustrative.
# The period is from Stark et al. (2015).
problem: satellite-spin
model: spinner
name: Mercury
inertia: [0.999610, 0.999813, 1]
resonance: "3:2"
orbit:
  period: 87.96935 days
  eccentricity: 0.2056
