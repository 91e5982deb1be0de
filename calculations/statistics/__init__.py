"""Fits that the standards' methods share. NumPy and SciPy load only when one is run."""
