"""A rigid satellite under the gravity gradient: Beletskii (1957), sections 1 to 4.

Each model is a sub-package, and they share the modules here. `nadir_pointing` joins the regimes of that model.
"""

from stabcalc.model.declaration import Problem
from stabcalc.problems.satellite_spin import fixed_centre, nadir, spinner

PROBLEM = Problem(models={"fixed-centre": fixed_centre.MODEL, "nadir-pointing": nadir.MODEL, "spinner": spinner.MODEL})
