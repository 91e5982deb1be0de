"""A laboratory's own inspections: their definition, and the ordinary programme made from it."""
