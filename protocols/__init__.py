"""Snapshots, their rendering, the numbered register, keys and signatures, and verification."""

import warnings

from lims import compatibility  # noqa: F401 (it installs an import hook)

# pyHanko imports algorithms that cryptography has deprecated and Ressora never uses.
warnings.filterwarnings("ignore", module="pyhanko")
