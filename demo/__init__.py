"""The sample laboratory: made-up data, entered through the same services as real records."""
