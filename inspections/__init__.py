"""Inspections that a laboratory defines itself: drafts, approval, and the products they serve."""
