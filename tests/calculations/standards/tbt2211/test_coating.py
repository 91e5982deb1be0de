import pytest

from calculations.core.inputs import RefusedError
from calculations.standards.tbt2211.drawing import Drawing
from tests.calculations.standards.tbt2211.coil_springs import DRAWING, run


def test_the_computed_solid_height_counts_the_coating_on_both_sides_of_the_bar():
    """Formula (A.4): 340 − (40 + 0.2 + 2 · 0.25) · (6.5 − 0.3)."""
    assert run("residual_deflection", coating_mm="0.25").numbers["residual_mm"] == 87.66


def test_a_drawing_must_say_how_thick_its_coating_is():
    with pytest.raises(RefusedError, match="coating_mm"):
        Drawing.read({name: value for name, value in DRAWING.items() if name != "coating_mm"})
