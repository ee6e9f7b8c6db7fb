"""Speed, memory and the validation campaign. Run each from the root with `python -m benchmarks.NAME`."""
