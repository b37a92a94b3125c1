"""A part of the benchmark is a module here with `rows(folder)`, and is run by its name."""
