"""A visitor's files, settings, results and runs."""
