#!/usr/bin/env python
"""The `ressora` command, for those who know it by Django's name."""

from lims.cli import main

if __name__ == "__main__":
    main()
