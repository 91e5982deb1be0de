from datetime import date
from io import BytesIO

import pytest
import xlsxwriter
import xlwt

from lims.tables import workbooks
from lims.tables.files import MAX_FILE_BYTES, read_worksheets
from lims.tables.findings import Dialect
from lims.tables.worksheets import MAX_COLUMNS, MAX_ROWS, TooLargeError, UnreadableError
from tests.lims.tables.writers import ods, ods_of, xls, xlsx

RUSSIAN = ["Высота;мм", "ВЫСОТА;НАГРУЗКА", "сила;ход", "№;Прогиб", "Имя;Срок", "F, кН;l, мм"]
CHINESE = ["载荷;高度", "力;位移", "序号;名称", "卡尺;量程", "张伟;北京", "F（kN）;挠度"]


def cells(content, **dialect):
    (sheet,) = read_worksheets(content, Dialect(**dialect))
    return [line.cells for line in sheet.lines]


@pytest.mark.parametrize(
    ("encoding", "headers"),
    [
        *((name, RUSSIAN) for name in ("cp1251", "cp866", "gbk")),
        *((name, RUSSIAN + CHINESE) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        ("gbk", CHINESE),
        ("cp1252", ["Prüfzeit;Weg", "Déplacement;µm"]),
        ("cp932", ["時間;試験力", "ストローク;荷重"]),
    ],
)
def test_two_words_are_enough_to_tell_the_encoding(encoding, headers):
    for header in headers:
        assert cells(f"{header}\n1;2".encode(encoding))[0] == header.split(";")


def test_the_user_may_name_the_encoding_and_the_separator():
    assert cells("é;1,2".encode("cp1252"), encoding="cp1251", separator=",") == [["й;1", "2"]]


@pytest.mark.parametrize(
    ("content", "last"),
    [
        ("Load, kN;Height, mm\r1,5;380,1\r", ["1,5", "380,1"]),
        ("Load\tHeight\n15 000\t380,1", ["15 000", "380,1"]),
        ("No,Note\n1,bent; rusty", ["1", "bent; rusty"]),
        ("sep=|\nA|B\n1,5|2,5", ["1,5", "2,5"]),
        ("Load, kN Height (mm)\n15 380,1", ["15", "380,1"]),
        ("Test load   Height\n  15 000    380.1", ["15 000", "380.1"]),
        ('Serial,Note\n="007","two\nlines"', ["007", "two lines"]),
        ("Serial\nA 1\nB2\nC3\nD 4", ["D 4"]),
        ("Serial number\nAB 1\nAB 2\nC3\nAB 4", ["AB 4"]),
    ],
)
def test_the_separator_is_found(content, last):
    assert cells(content.encode())[-1] == last


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_a_workbook_gives_text_at_its_own_row_numbers(write):
    rows = [[""], ["", "007", 0.1 + 0.2, 5, date(2026, 3, 4)]]
    (sheet,) = read_worksheets(write(Empty=[], Log=rows))
    assert (sheet.name, sheet.lines) == ("Log", [(2, ["", "007", "0.3", "5", "2026-03-04"])])


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b" \r\n;;\r\n", "empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x01", "not a table"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"\xd0\xcf\x11\xe0 and no more", "damaged"),
        (b'a;b;c\n1;2;"bent\n3;4;\n5;6;"', "row 2 is not closed"),
        (b'a;b\nx;"y\nz;w', "row 2 is not closed"),
    ],
)
def test_what_cannot_be_read_is_refused(content, reason):
    with pytest.raises(UnreadableError, match=reason):
        read_worksheets(content)


def far_corner_xlsx():
    with xlsxwriter.Workbook(out := BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("CA1000000", 1)
    return out.getvalue()


def far_corner_xls():
    sheet = (book := xlwt.Workbook()).add_sheet("Log")
    sheet.write(0, 0, 1)
    sheet.write(65_535, 255, 1)
    book.save(out := BytesIO())
    return out.getvalue()


def repeated_ods():
    return ods_of(
        '<table:table table:name="Log"><table:table-row table:number-rows-repeated="90000">'
        '<table:table-cell table:number-columns-repeated="1000" office:value-type="float" '
        'office:value="1"/></table:table-row></table:table>'
    )


@pytest.mark.parametrize(
    "make",
    [
        lambda: b"1" * (MAX_FILE_BYTES + 1),
        lambda: b"1\n" * (MAX_ROWS + 1),
        lambda: b"1;" * (MAX_COLUMNS + 1),
        far_corner_xlsx,
        far_corner_xls,
        repeated_ods,
    ],
)
def test_past_a_limit_a_file_is_refused(make):
    with pytest.raises(TooLargeError, match="25 MB"):
        read_worksheets(make())


def test_an_archive_is_measured_before_it_is_unpacked(monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_MB", 1)
    with pytest.raises(TooLargeError):
        read_worksheets(ods_of(" " * 2**21))
