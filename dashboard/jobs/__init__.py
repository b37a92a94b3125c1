"""Scheduling tasks: starting each kind of job, showing its progress and taking in its value."""
