"""The numerical tolerances. Each applies to a number that has first been scaled to order one."""

import sys

# The relative error of one rounding.
EPSILON = sys.float_info.epsilon
# What some hundreds of roundings add up to, in a formula or a small eigenproblem. Below it a sign means nothing.
ROUNDING = 1e-13
# Where an iteration or a discretisation stops: safely above ROUNDING, and too small to move a verdict.
CONVERGED = 1e-11
# Inputs this close count as equal, and a margin this small decides nothing. No design is known to nine digits.
MARGIN_TOLERANCE = 1e-9
# How far rounding moves a double root, which is about its square root. Roots closer than this are one root.
DOUBLE_ROOT_TOLERANCE = 1e-7
# The change at which a truncated expansion, or a search for where something lies, is refined no further.
TRUNCATION_TOLERANCE = 1e-5
# An error that would show in the three digits of a sentence, so that the user must be told of it.
REPORTED_PRECISION = 1e-3
# How many times its error bound a measured rate must be, to be known to about a percent.
SIGNIFICANCE_RATIO = 100
