"""Dynamical systems: their equations, equilibria, spectra and periodic motions."""
