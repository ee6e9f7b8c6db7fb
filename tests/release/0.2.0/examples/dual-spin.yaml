# A long body that spins slowly about its least moment. A rotor on that axis makes
# it act as the greatest. Illustrative numbers.
problem: satellite-spin
name: Dual spin
inertia: [400, 420, 150]
spin: 5 rpm
wheel: 160
