"""Stage 5: which column is who, what, how much and when."""
