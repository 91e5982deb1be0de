"""Rigs whose controllers report their counters."""
