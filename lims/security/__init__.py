"""Who gets in, for how long, and what a page may load. SECURITY.md has the whole picture."""
