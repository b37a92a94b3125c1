"""The saved comparison: the description of each format, and the way from each to the next."""
