"""Periodic orbits of the circular restricted three-body problem."""
