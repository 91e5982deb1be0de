from tests.calculations.tbt2211.coil_springs import run


def test_the_computed_solid_height_counts_the_coating_on_both_sides_of_the_bar():
    """Formula (A.4): 340 − (40 + 0.2 + 2 · 0.25) · (6.5 − 0.3)."""
    assert run("residual_deflection", coating_mm="0.25").numbers["residual_mm"] == 87.66
