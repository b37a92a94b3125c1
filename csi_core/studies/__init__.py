"""Uses of the engine other than one comparison."""
