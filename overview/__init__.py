"""What crosses the floors and only reads."""
