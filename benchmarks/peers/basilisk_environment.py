"""A satellite under gravity, air, sunlight and a dipole, with Basilisk's own model of each.

    python -m benchmarks.peers.basilisk_environment            compares a run with stabcalc's
    python -m benchmarks.peers.basilisk_environment --settle   finds the pointing error by waiting for the damping

The second form imports nothing of stabcalc, so that the speed table can time it as a script.
"""

import sys

import numpy as np
from Basilisk.architecture import astroConstants, messaging
from Basilisk.simulation import (
    GravityGradientEffector,
    MtbEffector,
    dragDynamicEffector,
    eclipse,
    exponentialAtmosphere,
    gravityEffector,
    magneticFieldCenteredDipole,
    radiationPressure,
    spacecraft,
)
from Basilisk.utilities import RigidBodyKinematics, SimulationBaseClass, macros, orbitalMotion

GM, RADIUS = 398600.435507e9, 6378136.6
DESIGN = {
    "problem": "satellite-spin",
    "model": "nadir-pointing",
    "inertia": [[100, 0.5, -1], [0.5, 120, 0.8], [-1, 0.8, 25]],
    "products": "tensor",
    "orbit": {"altitude": 600e3, "eccentricity": 0.003, "inclination": 1.2, "periapsis_argument": 0.7},
    "air": {"area": 2, "pressure_centre": [-0.05, 0.01, 0.4], "density": 1e-13, "scale_height": 70e3},
    "sunlight": {"area": 2, "pressure_centre": [0.01, 0.02, 0.4], "beta": -0.5, "noon": 2.0, "reflectivity": 0.6}
    | {"flux": astroConstants.SOLAR_FLUX_EARTH},
    "dipole": [0.01, -0.02, 0.1],
    "field_moment": 7.7e15,
    "release": {"angles": [0, 0, 0]},
}
SETTLING_GAIN = 1e6  # of the B-dot law
TOLERANCE = 2e-3  # of the largest angle. Basilisk has a penumbra, and holds the air and the field for a step
_MASS = 1e5  # so large that the drag leaves the orbit alone


def _planet(name, position):
    state = messaging.SpicePlanetStateMsgPayload()
    state.PlanetName, state.PositionVector, state.J20002Pfix = name, list(position), np.eye(3).tolist()
    return messaging.SpicePlanetStateMsg().write(state)


def _orbit_axes(r, v):
    """Rows along track, on the normal and up."""
    up, normal = (each / np.linalg.norm(each, axis=-1, keepdims=True) for each in (r, np.cross(r, v)))
    return np.stack([np.cross(normal, up), normal, up], axis=-2)


def attitude(design, duration, step, gain=0.0):
    """The times, and at each the matrix from the orbit's axes to the body's. The body starts at rest on those axes."""
    orbit, air, light = design["orbit"], design["air"], design["sunlight"]
    elements = orbitalMotion.ClassicElements()
    elements.a, elements.e, elements.i = RADIUS + orbit["altitude"], orbit["eccentricity"], orbit["inclination"]
    elements.Omega, elements.omega, elements.f = 0.0, orbit["periapsis_argument"], 0.0
    r, v = map(np.array, orbitalMotion.elem2rv(GM, elements))
    # Basilisk's radiation pressure acts at the body's origin, so the origin is put at its centre of pressure.
    craft, origin = spacecraft.Spacecraft(), np.array(light["pressure_centre"])
    hub, earth = craft.hub, gravityEffector.GravBodyData()
    hub.mHub, hub.IHubPntBc_B, hub.r_BcB_B = _MASS, design["inertia"], (-origin).tolist()
    hub.r_CN_NInit, hub.v_CN_NInit = r.tolist(), v.tolist()
    hub.sigma_BNInit = RigidBodyKinematics.C2MRP(_orbit_axes(r, v)).tolist()
    hub.omega_BN_BInit = [0.0, np.linalg.norm(np.cross(r, v)) / (r @ r), 0.0]
    earth.planetName, earth.mu, earth.radEquator, earth.isCentralBody = "earth", GM, RADIUS, True
    craft.gravField.gravBodies = spacecraft.GravBodyVector([earth])
    gradient = GravityGradientEffector.GravityGradientEffector()
    gradient.addPlanetName("earth")

    atmosphere, drag = exponentialAtmosphere.ExponentialAtmosphere(), dragDynamicEffector.DragDynamicEffector()
    atmosphere.planetRadius, atmosphere.scaleHeight = RADIUS, air["scale_height"]
    atmosphere.baseDensity = air["density"] * np.exp(orbit["altitude"] / air["scale_height"])
    atmosphere.addSpacecraftToModel(craft.scStateOutMsg)
    drag.coreParams.projectedArea, drag.coreParams.dragCoeff = air["area"], 2.2
    drag.coreParams.comOffset = (air["pressure_centre"] - origin).tolist()
    drag.atmoDensInMsg.subscribeTo(atmosphere.envOutMsgs[0])

    (ci, cb, cn), (si, sb, sn) = (f([elements.i, light["beta"], light["noon"]]) for f in (np.cos, np.sin))
    towards_sun = np.array([cb * cn, cb * sn * ci - sb * si, cb * sn * si + sb * ci])
    sun, planet = _planet("sun", 1e3 * astroConstants.AU * towards_sun), _planet("earth", np.zeros(3))
    shadow, pressure = eclipse.Eclipse(), radiationPressure.RadiationPressure()
    shadow.addSpacecraftToModel(craft.scStateOutMsg)
    shadow.addPlanetToModel(planet)
    shadow.sunInMsg.subscribeTo(sun)
    pressure.area, pressure.coefficientReflection = light["area"], 1 + light["reflectivity"]
    pressure.sunEphmInMsg.subscribeTo(sun)
    pressure.sunEclipseInMsg.subscribeTo(shadow.eclipseOutMsgs[0])

    field, coils = magneticFieldCenteredDipole.MagneticFieldCenteredDipole(), MtbEffector.MtbEffector()
    field.planetRadius, field.g10, field.g11, field.h11 = RADIUS, -design["field_moment"] / RADIUS**3, 0.0, 0.0
    field.addSpacecraftToModel(craft.scStateOutMsg)
    layout, command = messaging.MTBArrayConfigMsgPayload(), messaging.MTBCmdMsgPayload()
    layout.numMTB, layout.GtMatrix_B, layout.maxMtbDipoles = 3, np.eye(3).ravel().tolist(), [1e6] * 3
    command.mtbDipoleCmds = design["dipole"]
    layout_message, commands = messaging.MTBArrayConfigMsg().write(layout), messaging.MTBCmdMsg().write(command)
    coils.mtbParamsInMsg.subscribeTo(layout_message)
    coils.mtbCmdInMsg.subscribeTo(commands)
    coils.magInMsg.subscribeTo(field.envOutMsgs[0])

    run, record = SimulationBaseClass.SimBaseClass(), craft.scStateOutMsg.recorder()
    run.CreateNewProcess("process").addTask(run.CreateNewTask("task", macros.sec2nano(step)))
    for effector in (gradient, drag, pressure, coils):
        craft.addDynamicEffector(effector)
    for model in (craft, atmosphere, shadow, field, gradient, drag, pressure, coils, record):
        run.AddModelToTask("task", model)
    run.InitializeSimulation()
    before = None
    for time in np.arange(0, duration, step) if gain else [duration]:
        run.ConfigureStopTime(macros.sec2nano(time))
        run.ExecuteSimulation()
        seen = (
            RigidBodyKinematics.MRP2C(np.array(craft.scStateOutMsg.read().sigma_BN))
            @ field.envOutMsgs[0].read().magField_N
        )
        command.mtbDipoleCmds = (
            design["dipole"] - gain * (0 if before is None else seen - before) / step * np.ones(3)
        ).tolist()
        commands.write(command)
        before = seen
    kept = slice(None, None, max(round(20 / step), 1))
    in_space = np.array([RigidBodyKinematics.MRP2C(sigma) for sigma in record.sigma_BN[kept]])
    return record.times()[kept] * macros.NANO2SEC, in_space @ _orbit_axes(
        record.r_CN_N[kept], record.v_CN_N[kept]
    ).swapaxes(1, 2)


def settled_error(orbits=120):
    """The pointing error over the last orbit, after three time constants of the slowest mode."""
    period = 2 * np.pi * ((RADIUS + DESIGN["orbit"]["altitude"]) ** 3 / GM) ** 0.5
    times, turns = attitude(DESIGN, orbits * period, 10.0, SETTLING_GAIN)
    return np.arccos(turns[times > times[-1] - period, 2, 2]).max()


def compare(duration=18000):
    """The largest difference in the vertical or the orbit normal, and the largest angle that either moves through."""
    from scipy.interpolate import CubicSpline

    import stabcalc

    columns = stabcalc.simulate(DESIGN, release=True, duration=duration).columns
    ours = np.array([[columns[f"{name}_{axis}"] for name in ("normal", "up")] for axis in "xyz"]).transpose(2, 0, 1)
    times, turns = attitude(DESIGN, duration, 0.25)
    difference = CubicSpline(columns["time"], ours)(times) - turns[:, :, 1:]
    return np.abs(difference).max(), np.abs(ours - np.eye(3)[:, 1:]).max()


def main():
    if "--settle" in sys.argv:
        print(f"Pointing error: {np.degrees(settled_error()):.3f} deg.")
        return 0
    difference, largest = compare()
    print(f"Basilisk, three orbits: the attitudes differ by {difference:.1e} rad, in a motion of {largest:.2f} rad.")
    return int(difference > TOLERANCE * largest)


if __name__ == "__main__":
    sys.exit(main())
