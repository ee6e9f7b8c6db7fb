# A gravity-gradient satellite on an orbit that is given by its ends, in its own
# body axes. Illustrative numbers.
problem: satellite-spin
model: nadir-pointing
name: Between 700 and 1100 km
inertia: "[40 0.3 0; 0.3 100 -0.2; 0 -0.2 120]"
products: tensor
axes: {nadir: +x, along_track: +y}
orbit: {perigee: 700 km, apogee: 1100 km}
