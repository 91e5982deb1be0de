"""Filling a form's grid from a file. The form is then saved as if it had been typed."""
