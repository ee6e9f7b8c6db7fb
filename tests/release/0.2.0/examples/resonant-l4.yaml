# At this mass ratio L4's fast libration takes half the time of its slow one. No
# eigenvalue grows, but the full motion does (Markeev), as `simulate` shows.
problem: libration-drag
name: L4 at the 2:1 resonance
mass_ratio: 0.0242939
point: L4
