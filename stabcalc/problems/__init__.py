"""One package a problem, and the contract that they all keep."""
