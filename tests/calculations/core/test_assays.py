"""A figure is judged by the limit of its name, however that name was typed."""

import pytest

from calculations.registry import methods


@pytest.mark.parametrize(
    ("figures", "verdict"),
    [
        ({"P": "0.01", "\N{CYRILLIC CAPITAL LETTER ER}": "0.09"}, "fail"),
        ({"\N{CYRILLIC SMALL LETTER ER}": "0.025"}, "pass"),
        ({"S": "0.01"}, "incomplete"),
    ],
)
def test_a_cyrillic_look_alike_does_not_escape_its_limit(figures, verdict):
    given = {
        "limits": [{"name": "P", "maximum": "0.025"}],
        "figures": [{"name": name, "found": found} for name, found in figures.items()],
        "certificate": "1",
    }
    assert methods()["tbt2211.chemistry"].run(given).verdict == verdict
