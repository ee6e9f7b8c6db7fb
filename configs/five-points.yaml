# All five libration points of the Earth and the Moon, with their Jacobi constants.
problem: libration-drag
name: The Earth-Moon libration points
system: earth-moon
point: all
