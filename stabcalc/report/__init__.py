"""Tables, JSON, JUnit, rows, figures and the working."""
