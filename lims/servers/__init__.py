"""The web servers behind `serve`. Both pass a proxy's headers on, for the settings to judge."""

THREADS = 8
