# Ziegler's column (1952): two hinged rods under a load that follows the tip.
# It flutters above P = 7/2 - sqrt 2 = 2.086. With equal dampers c the limit falls to 41/28 + c^2/2 = 1.464 + c^2/2.
problem: custom
name: Ziegler's column
coordinates: [a, b]
kinetic: (3*a'^2 + 2*a'*b'*cos(a - b) + b'^2)/2
potential: (a^2 + (b - a)^2)/2
dissipation: c/2*(a'^2 + (b' - a')^2)
forces: {a: P*sin(a - b)}
constants: {P: 1.8, c: 0}
