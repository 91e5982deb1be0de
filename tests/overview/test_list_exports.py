from codecs import BOM_UTF8
from datetime import date, datetime
from io import BytesIO
from zipfile import ZipFile

import pytest

from campaigns.state.summary import SUMMARIES
from demo.gost32208 import LOCOMOTIVE, WAGON, Trial, receive_batch
from lims import exports
from lims.tables.reader import read_table
from lims.tables.wanted import Wanted
from specimens.models import Product
from specimens.services import register_specimens
from tests.campaigns.pages import Page, text_of, url
from tests.overview.files import csv_rows, records, workbook
from tests.queries import count_queries

SERIALS = ["007", "1-2", "1E5", "=A1", "+7", "@x", "MAR1", "TRUE", '="a";b,c', "三月", "<r>x</r>"]
LISTS = [
    *("specimens:products", "specimens:batches", "specimens:specimens"),
    *("campaigns:index", "protocols:index", "equipment:index", "lims:accounts"),
]


@pytest.fixture
def client(client_of):
    return client_of("admin")


@pytest.fixture
def batch(lab, technician):
    batch = receive_batch(lab, LOCOMOTIVE, "0042", count=1)
    register_specimens(technician, batch, serials=SERIALS)
    return batch


def export(client, view, extension, language="en", **query):
    headers = {"Accept-Language": language}
    return client.get(url(view), {"export": extension, **query}, headers=headers)


def listed(client, view, **query):
    (rows,) = workbook(export(client, view, "xlsx", **query)).values()
    return records(rows)


def test_the_pages_link_gives_all_pages_with_their_filters_and_order(client, technician, batch):
    serials = [f"S{number:02}" for number in range(60)]
    register_specimens(technician, batch, serials=serials)
    page = Page(client.get(url("specimens:specimens"), {"q": "S", "sort": "serial", "page": 2}))
    (link,) = (address for address, text in page.links.items() if text == "Export XLSX")
    (rows,) = workbook(client.get(url("specimens:specimens") + link)).values()
    assert rows[0] == ["Serial", "Product", "Batch", "Heat"]
    assert [row[0] for row in rows[1:]] == serials


def test_a_workbook_keeps_text_as_text(client, batch):
    assert [row["Serial"] for row in listed(client, "specimens:specimens")][-2::-1] == SERIALS
    with ZipFile(BytesIO(export(client, "specimens:specimens", "xlsx").getvalue())) as book:
        assert b"<f>" not in book.read("xl/worksheets/sheet1.xml")


def test_a_workbook_has_numbers_dates_and_words_for_codes(client, issued):
    (batch,) = listed(client, "specimens:batches")
    assert (batch["Batch"], batch["Pieces"], batch["Decision"]) == ("1", 240, "No decision yet")
    (campaign,) = listed(client, "campaigns:index")
    assert campaign["Campaign"] == str(issued.campaign)
    assert campaign["Started"].replace(second=0) == datetime.fromisoformat("2026-03-02 09:00")
    (protocol,) = listed(client, "protocols:index")
    assert (protocol["Kind of test"], protocol["Verdict"]) == (
        "Periodic test, Test protocol",
        "Pass",
    )
    assert type(listed(client, "equipment:index")[0]["Certified until"]) is date
    assert listed(client, "lims:accounts")[0]["May sign in"] == "yes"


def test_a_csv_hands_excel_doubtful_text_as_a_string_formula(client, batch):
    cells = [row[0] for row in csv_rows(export(client, "specimens:specimens", "csv"))]
    assert cells[0] == "Serial"
    assert cells[-2:0:-1] == ['="{}"'.format(serial.replace('"', '""')) for serial in SERIALS]


@pytest.mark.parametrize(
    ("language", "separator", "day"),
    [("en", ",", "2026-03-02"), ("ru", ";", "02.03.2026"), ("zh-hans", ",", "2026-03-02")],
)
def test_a_csv_follows_the_language(client, trial, language, separator, day):
    assert export(client, "campaigns:index", "csv", language).getvalue().startswith(BOM_UTF8)
    _, row = csv_rows(export(client, "campaigns:index", "csv", language), separator)
    assert row[3].startswith(f"{day} 09:00:")


@pytest.mark.parametrize(
    ("extension", "language"), [("xlsx", "ru"), ("csv", "en"), ("csv", "ru"), ("csv", "zh-hans")]
)
def test_ressora_reads_its_own_export_unchanged(client, batch, extension, language):
    name = '1 "long" name; ' * 12 + "end"
    Product.objects.update(name=name)
    content = export(client, "specimens:specimens", extension, language).getvalue()
    ((headings, *_),) = workbook(export(client, "specimens:specimens", "xlsx", language)).values()
    keys = ("serial", "product", "batch")
    wanted = [Wanted(key, key, [word]) for key, word in zip(keys, headings, strict=False)]
    table = read_table(content, wanted)
    assert table.findings.is_clear
    common = {"product": f"{LOCOMOTIVE.designation} {name}", "batch": "0042"}
    assert [row.values for row in table.rows][-2::-1] == [{"serial": s} | common for s in SERIALS]


def test_the_number_of_queries_does_not_grow_with_the_rows(lab, client, trial):
    def counts():
        SUMMARIES.refresh()
        for view in LISTS:
            yield count_queries(lambda view=view: csv_rows(export(client, view, "csv")))

    few = list(counts())
    Trial(lab, WAGON, "2")
    assert list(counts()) == few


def test_too_many_rows_are_refused_on_the_same_list(client, batch, monkeypatch):
    monkeypatch.setattr(exports, "MAX_ROWS", len(SERIALS))
    refused = export(client, "specimens:specimens", "csv", batch="0042")
    assert refused.url == "/specimens/?batch=0042"
    assert "at most 11 rows" in text_of(client.get(refused.url))
    assert len(listed(client, "specimens:specimens", q="007")) == 1


def test_an_export_is_as_closed_as_its_list(client_of):
    assert export(client_of("technician"), "lims:accounts", "csv").status_code == 403
