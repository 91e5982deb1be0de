import base64
import re
from xml.etree import ElementTree

import pytest
from django.utils import translation

from calculations.core.results import Chart, Series
from calculations.core.text import say
from calculations.presentation.charts import address, data_uri
from tests.calculations.standards.gost32208.springs import run, steps


def labels(chart):
    heading, _, content = data_uri(chart).partition(",")
    svg = base64.b64decode(content).decode()
    assert heading == "data:image/svg+xml;base64"
    return [text.text for text in ElementTree.fromstring(svg).findall(".//{*}text")]


@pytest.mark.parametrize(("language", "mark", "other"), [("en", ".", ","), ("ru", ",", ".")])
def test_ticks_and_legend_have_the_readers_decimal_mark(language, mark, other):
    rows = steps((1, 390), (2, 380), (3, 370))
    chart = run("tarring", static_load_kn="1.75", proof_load_kn=3, steps=rows).chart
    with translation.override(language):
        found = labels(chart)
    assert f"0{mark}5" in found
    assert any(f"17{mark}5" in label and f"1{mark}75" in label for label in found)
    assert not re.search(rf"\d[{other}]\d", " ".join(found))


def test_a_table_with_no_load_yet_still_has_its_axes():
    assert "Load F, kN" in labels(run("tarring", steps=steps((0, 400))).chart)


def test_a_chart_is_drawn_at_its_address_and_at_no_other(client_of):
    series = Series(label=say("Measured"), style="measured", points=[(0, 0), (1, 2)])
    url = address(Chart(title="Tarring", x_label="Load F, kN", y_label="", series=[series]))
    client = client_of("auditor")
    assert "Load F, kN" in client.get(url).text
    assert client.get(url.replace("/charts/", "/charts/x")).status_code == 404
