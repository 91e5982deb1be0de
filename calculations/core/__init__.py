"""What a standard is written with. Nothing here or in `standards` imports Django."""
