"""What goes to any solver and comes back: the note, MIP starts and solution files."""
