"""Snapshots, their rendering, the numbered register, keys and signatures, and verification."""

import warnings

# pyHanko imports algorithms that cryptography has deprecated and Ressora never uses.
warnings.filterwarnings("ignore", module="pyhanko")
