"""What a crack's tip releases: the J-integral, and its split into modes."""
