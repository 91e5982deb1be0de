"""One folder for each standard. `calculations.registry` finds the `STANDARD` that it exports."""
