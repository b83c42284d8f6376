"""What the user states, and the reading and checking of it."""
