"""What every part of the HTTP API shares. docs/api.md gives its conventions."""
