"""Customers, their requests, and how the specimens for a request were received."""
