"""Stage 1: compressed files and archives to the bytes inside."""
