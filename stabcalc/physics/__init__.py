"""Rigid bodies, torques, beams, the atmosphere and astronomical constants."""
