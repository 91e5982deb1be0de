"""From an empty laboratory to its first test."""
