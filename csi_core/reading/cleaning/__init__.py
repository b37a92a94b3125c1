"""Stage 6: entries to `Ratings`."""
