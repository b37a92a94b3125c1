"""Writing results down, and opening them again."""
