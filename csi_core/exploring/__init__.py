"""Seeing the data itself: its portrait, the correction on its items, and its map."""
