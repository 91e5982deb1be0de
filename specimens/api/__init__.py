"""Products, batches and specimens in the HTTP API."""
