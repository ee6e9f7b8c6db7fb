"""Numerical methods that know nothing of mechanics. Each works on a whole batch at once."""
