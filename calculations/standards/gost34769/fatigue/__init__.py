"""The tests on the fatigue rig (6.17 and annex Б)."""
