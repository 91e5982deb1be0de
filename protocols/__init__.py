"""Snapshots, their rendering, the numbered register, keys and signatures, and verification."""
