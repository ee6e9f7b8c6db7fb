# The Earth-Moon L4 point, with the Moon on its mean ellipse. A sweep of
# mass_ratio and eccentricity from this file draws Danby's chart.
problem: libration-drag
name: L4 on an ellipse
system: earth-moon
point: L4
eccentricity: 0.0549
