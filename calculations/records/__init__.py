"""Reading a recorder's text file of any length, a block at a time."""
