# An equatorial orbit in the Earth's J2, J3 and J4 (JPL's DE440).
problem: two-centre-orbit
model: zonal
name: Low equatorial orbit
body: earth
radius: 7000 km
