# The top of Curtis, Orbital Mechanics for Engineering Students, released at 60 deg.
problem: lagrange-top
name: Lecture gyroscope
inertia: [12e-4, 12e-4, 4.5e-4]
mass: 0.5 kg
centre_of_mass: 5 cm
gravity: 9.807
spin: 1000 rpm
release:
  tilt: 60 deg
