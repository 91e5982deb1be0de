"""A beam's service life and fatigue safety factor, from its loading in service (annex А)."""
