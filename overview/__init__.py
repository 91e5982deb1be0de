"""Read-only pages that combine several apps: worklists, search, trends and exports."""
