"""A satellite in its environment: the sum of the torques on it, the motion that they force, and its stability."""
