"""What decides whether a batch may be accepted: its tests, suspension and qualification."""
