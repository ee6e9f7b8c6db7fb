# Beletskii (5.4): the gravity gradient raises the spin that a flat top needs.
# The centre is close, so that the effect shows. Illustrative numbers.
problem: lagrange-top
field: newtonian
name: Top in a Newtonian field
inertia: [2, 2, 3]
mass: 4
centre_of_mass: 0.1
gravity: 1
distance: 10
spin: 0.7
