"""Rigs and instruments, their ranges and their certificates."""
