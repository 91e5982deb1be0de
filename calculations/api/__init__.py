"""The standards, their methods and the stored calculations in the HTTP API."""
