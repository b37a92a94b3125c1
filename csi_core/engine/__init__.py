"""Running the work: threads, memory and time budgets, tasks, and clusters."""
