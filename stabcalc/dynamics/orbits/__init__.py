"""Periodic orbits of an autonomous System: their correction, their families and their Floquet multipliers."""
