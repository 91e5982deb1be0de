"""Uncertainty of measurement, found by moving a method's inputs and running it again.

`influences` turns instruments' errors into moves of the inputs, `slopes` runs the method on moved
inputs, `budgets` adds the answers up, and `carrying` takes them on to the later steps.
"""
