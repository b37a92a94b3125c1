"""Stage 3b: several tables to one. Parts are stacked, and lines are joined to their orders."""
