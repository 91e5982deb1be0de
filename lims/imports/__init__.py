"""The preview of a file that is being read: what was understood, and the means to change it."""
