"""Ratings to splits: which rows are likes, and which likes are hidden."""
