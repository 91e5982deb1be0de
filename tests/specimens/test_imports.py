import pytest

from demo.gost32208 import LOCOMOTIVE
from demo.gost34769 import BEAM
from demo.play import receive
from lims.trail import writing as trail
from tests.campaigns.forms.importing import Preview, Shown
from tests.campaigns.pages import is_accepted, url


@pytest.fixture
def opened(lab, client_of):
    def opened(design):
        made = {"maker": "Works", "maker_location": "Town", "heat": "H-1"}
        batch = receive(lab, design, "1", size=4, registered=1, **made)
        return batch, Preview(client_of("technician"), url("specimens:import_specimens", batch))

    return opened


def test_a_list_is_registered_once_and_only_when_it_is_confirmed(opened):
    batch, preview = opened(BEAM)
    head = trail.head()

    shown = preview.upload([("Зав. №", "Плавка"), ("007", "h-1"), ("=A1", "H-2"), ("8", "")])

    assert 'name="confirm"' in shown.html
    assert trail.head() == head
    assert is_accepted(preview.post(confirm=""))
    assert not is_accepted(preview.post(confirm=""))
    registered = set(batch.specimens.values_list("serial", "own_heat"))
    assert registered == {("1-01", ""), ("007", ""), ("=A1", "H-2"), ("8", "")}


@pytest.mark.parametrize(
    ("design", "rows", "message"),
    [
        (BEAM, [("1-01", "H-2")], "1-01"),
        (BEAM, [("", "H-1")], "Row 3"),
        (BEAM, [("3", "H" * 300)], "Row 3. Heat: Ensure this value has at most"),
        (BEAM, [("3", ""), ("4", ""), ("5", "")], "The batch has 4 pieces"),
        (LOCOMOTIVE, [("3", "H-2")], "Row 3. Heat: Under this standard, a batch is one heat"),
    ],
)
def test_one_bad_row_keeps_the_whole_list_out(opened, design, rows, message):
    batch, preview = opened(design)

    assert 'name="confirm"' not in preview.upload([("Serial", "Heat"), ("2", "H-1"), *rows]).html
    assert message in Shown(preview.post(confirm="")).text
    assert batch.specimens.count() == 1
