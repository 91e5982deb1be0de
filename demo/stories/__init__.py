"""What happened in the sample laboratory: one module a standard, each found by itself."""
