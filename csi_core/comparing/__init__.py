"""Running comparisons: the question asked, the check on later likes, and sweeps."""
