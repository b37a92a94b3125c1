"""Running comparisons: the check on later likes, and sweeps."""
