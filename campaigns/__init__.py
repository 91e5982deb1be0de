"""Campaigns, their measurements and rig runs, their review, and the decision on a batch."""
