"""Finding the best method and its parameters, on validation links alone."""
