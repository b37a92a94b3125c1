"""Delimited text, in any encoding."""
