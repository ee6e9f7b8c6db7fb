"""The adapter from a System to the engine, so that a model that states only its equations gets every study."""
