"""Declarations and results as forms, tables, charts, JSON and text, in the reader's language."""
