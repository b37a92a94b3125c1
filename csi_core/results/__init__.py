"""What was found, as a plain value, and its tables and words."""
