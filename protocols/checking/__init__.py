"""Checking a protocol: its signatures, its results, and what today's methods would give."""
