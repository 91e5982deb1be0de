"""Campaigns, their measurements and runs, and the decisions on batches in the HTTP API."""
