# Vinti's complex centres, matched to the Earth's J2 and J3 (JPL's DE440).
problem: two-centre-orbit
model: vinti
name: Vinti's Earth
gm: 398600.435507 km^3/s^2
body_radius: 6378.1366 km
harmonics: {J2: 1.08262539e-3, J3: -2.53241e-6}
radius: 7000 km
