"""The tasks that Python, the command line and the pages all run."""
