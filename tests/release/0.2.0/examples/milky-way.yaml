# The Sun's orbit in a galaxy of three parts: a Hernquist bulge, a Miyamoto-Nagai
# disc and a Navarro-Frenk-White halo. The numbers are illustrative, and near
# those of the Milky Way.
problem: two-centre-orbit
model: potential
name: The Sun in a model galaxy
potential: >
  -G*bulge/(hypot(r, z) + c)
  - G*disc/sqrt(r^2 + (a + sqrt(z^2 + b^2))^2)
  - G*halo*log(1 + hypot(r, z)/s)/hypot(r, z)
constants:
  G: 4.30092e-6 kpc (km/s)^2/Msun
  bulge: 5e9 Msun
  c: 1 kpc
  disc: 6.8e10 Msun
  a: 3 kpc
  b: 0.28 kpc
  halo: 5.4e11 Msun
  s: 16 kpc
radius: 8.2 kpc
