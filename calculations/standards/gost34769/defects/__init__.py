"""Casting defects: which may stay, and which must be repaired or scrap the beam (4.3)."""
