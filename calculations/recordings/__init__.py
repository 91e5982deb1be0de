"""Counting the cycles in a recording of the loads in service, from a file of any length."""
