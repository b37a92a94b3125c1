"""The paper: its published figures, its protocol, its data and its small example."""
