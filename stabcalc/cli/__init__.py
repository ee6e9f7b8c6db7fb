"""Commands: read options, call, print, choose the exit code."""
