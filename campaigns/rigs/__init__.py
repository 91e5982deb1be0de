"""Fatigue rigs: when they are free, which readings fall due, and what their controllers report."""
