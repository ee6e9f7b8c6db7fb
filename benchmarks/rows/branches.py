"""Rows of the speed table: bifurcation diagrams, and maps that follow one equilibrium to its end."""

from benchmarks.rows.row import FLOOR, Row, call, map_row


def rows(folder):
    diagram = call("branches", "lorenz", "--vary", "constants.rho=0.2:35")
    yield Row("`branches`, Lorenz's whole diagram", diagram, "the imports", FLOOR, 4, repeats=7)
    what = "`lorenz`, followed to its pitchfork"
    yield map_row("lorenz", "constants.rho=-20:40", "constants.sigma=5:15", side=100, limit=5, what=what)
    yield map_row("bead-on-wire", "rate=1:15", "drag.strength=0:0.01", side=100, limit=5)
