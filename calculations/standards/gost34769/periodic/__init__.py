"""The periodic and type tests that need no fatigue rig (5.3 and 5.4)."""
