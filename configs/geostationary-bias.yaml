# A geostationary satellite whose wheel holds roll and yaw by its momentum, and pitch by
# a control loop. Illustrative numbers.
problem: satellite-spin
model: nadir-pointing
name: Geostationary momentum bias
inertia: [900, 400, 1000]
orbit: {altitude: 35786 km}
wheel: 50 N m s
pitch: controlled
