# The worst-case disturbances of Wertz and Larson's Space Mission Analysis and Design, at
# a radius of 7078 km: 4.5e-5 N m from the dipole, 6.6e-6 from sunlight and 3.4e-6 from
# the air. The inertia, the wheel and the directions of the vectors are illustrative.
problem: satellite-spin
model: nadir-pointing
name: Textbook budget
inertia: [90, 100, 60]
orbit: {altitude: 700 km, inclination: 90 deg}
wheel: 1 N m s
pitch: controlled
dipole: [1, 0, 0] # A m^2
field_moment: 7.96e15 T m^3
sunlight: {area: 3 m^2, pressure_centre: [0.3 m, 0 m, 0 m], reflectivity: 0.6}
air: {area: 3 m^2, pressure_centre: [0 m, 0 m, 0.2 m], drag_coefficient: 2, density: 1e-13 kg/m^3}
