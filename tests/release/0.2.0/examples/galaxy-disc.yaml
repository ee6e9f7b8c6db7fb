# A star in a Miyamoto-Nagai disc. The numbers are illustrative, and near those
# of the Sun in the Milky Way.
problem: two-centre-orbit
model: potential
name: Star in a galactic disc
potential: -GM/sqrt(r^2 + (a + sqrt(z^2 + b^2))^2)
constants: {GM: 1.5e31, a: 3 kpc, b: 280 pc}
radius: 8 kpc
