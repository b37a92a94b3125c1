"""What a shop takes away: lists to send, whom to offer an item, and what goes with what."""
