"""Acceptance tests of a batch: its heats, each of its beams, and its papers (5.2)."""
