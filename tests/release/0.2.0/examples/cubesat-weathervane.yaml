# A 3U CubeSat that flies along its long axis, z. The gravity gradient would stand
# it up, and the air holds it down. Illustrative numbers.
problem: satellite-spin
model: nadir-pointing
name: CubeSat weathervane
inertia: np.diag([0.0405, 0.0420, 0.0067])
axes: {along_track: +z, nadir: +x}
orbit: {altitude: 350 km}
air: {area: 0.03 m^2, pressure_centre: 8 cm}
