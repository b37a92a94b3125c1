"""Sparse rows, compiled loops, threads, and what they cost."""
