"""A craft under attitude control, or at rest in space: the loop is closed around the linearised assembly."""
