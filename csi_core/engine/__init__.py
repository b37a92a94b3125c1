"""Planning a comparison and running it, on threads or on a cluster."""
