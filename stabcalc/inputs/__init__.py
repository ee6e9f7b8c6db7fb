"""YAML, --set, units and formulas, with errors that point at a line."""
