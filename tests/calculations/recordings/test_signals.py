from io import BytesIO

import pytest

from calculations.core.inputs import RefusedError
from calculations.recordings.counting import Counted, count_recording
from lims.tables import delimited
from tests.lims.tables.writers import tdms, xlsx

STRESSES = [-2.5, 0.5, -3.5, 4.5, -1.5, 2.5, -4.5, 3.5, -2.5]
CLASSES = [(1.5, 0.5), (2, 1.5), (3, 0.5), (4, 1), (4.5, 0.5)]
ROWS = [f"{index / 100};{stress}" for index, stress in enumerate(STRESSES)]
RECORD = "\n".join(["Время, с;Напряжение, МПа", *ROWS, ""])
SINGLE = "\n".join(map(str, STRESSES))


def count(content, column=None, report=lambda share: None, unit=""):
    content = content.encode() if isinstance(content, str) else content
    return count_recording(
        BytesIO(content), size_bytes=len(content), column=column, report=report, unit=unit
    )


def refusal(content, column=None, unit=""):
    with pytest.raises(RefusedError) as refused:
        count(content, column, unit=unit)
    (problem,) = refused.value.problems
    message = problem.message
    return problem.field, message.template.format(**message.numbers, **message.verbatim)


def assert_is_the_record(counted, step_s=0.01):
    assert (counted.samples, counted.cycles, counted.max_amplitude) == (9, 4, 4.5)
    assert counted.classes == [pytest.approx(pair) for pair in CLASSES]
    assert counted.step_s == pytest.approx(step_s)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251"]
)
@pytest.mark.parametrize("text", [RECORD, "\n".join(ROWS)], ids=["headed", "bare"])
def test_encodings(text, encoding):
    assert_is_the_record(count(text.encode(encoding)))


@pytest.mark.parametrize("separator", [";", "\t", " ", "   ", ",", ", "])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_separators_and_line_ends(separator, newline):
    assert_is_the_record(count(RECORD.replace(";", separator).replace("\n", newline)))


@pytest.mark.parametrize("separator", [";", "\t", " "])
def test_decimal_commas(separator):
    assert_is_the_record(count(RECORD.replace(".", ",").replace(";", separator)))


@pytest.mark.parametrize(
    "text",
    [
        "Run 5\n21.03.2025\nRate;100\n\n" + RECORD,
        "t;σ\ns;MPa\n\n" + "\n".join(ROWS),
        RECORD + "\n \n;\n",
        RECORD.replace("\n", ";\n"),
        RECORD.replace("-", "−").replace("0.5", "5E-1"),
        "\n".join('"{}","{}"'.format(*row.replace(".", ",").split(";")) for row in ROWS),
    ],
    ids=["title", "units", "blank end", "closing separator", "notation", "quotes"],
)
def test_what_surrounds_the_numbers(text):
    assert_is_the_record(count(text))


@pytest.mark.parametrize("text", [SINGLE, "Channel 1\n" + SINGLE, SINGLE.replace(".", ",")])
def test_a_single_column_has_no_step(text):
    assert_is_the_record(count(text), step_s=None)


def test_a_column_is_chosen_by_its_number():
    assert_is_the_record(count("\n".join(row.replace(";", ";7;") for row in ROWS), column=3))
    assert_is_the_record(count("\n".join(f"{s};7" for s in STRESSES), column=1), step_s=None)


@pytest.mark.parametrize(
    ("text", "column", "reason"),
    [
        ("0;1;2\n1;2;3\n2;1;2", None, "has 3 columns"),
        ("5;1\n2;2\n6;1", None, "has 2 columns"),
        (RECORD, 3, "no column 3"),
        (RECORD, 0, "no column 0"),
        (RECORD, 1, "rises like time"),
        ("0,512\n1,498\n2,505", None, "decimal mark"),
    ],
)
def test_a_doubtful_column_is_asked_for(text, column, reason):
    field, message = refusal(text, column)
    assert field == "column"
    assert reason in message


def test_the_column_settles_a_doubtful_comma():
    text = "0,5\n1,1\n2,9\n3,5\n4,5\n5,5\n4,5"
    assert refusal(text)[0] == "column"
    assert count(text, column=1).max_amplitude == 2.5
    assert count("0,512\n1,498\n2,505", column=2).max_amplitude == 7


def test_time_beside_an_empty_channel_is_not_a_signal():
    assert "signal is missing" in refusal("t;σ\n0.0;\n0.1;\n0.2;")[1]


@pytest.mark.parametrize("index", [0, 4, 8])
@pytest.mark.parametrize(
    "damage",
    ["{};", "{}", ";1", "{};x", "x;1", "about {};1", "{};NaN", "{};-inf", "{};9.9E+37", "{};1;2"],
)
def test_a_damaged_row_is_named_and_quoted(damage, index):
    bad = damage.format(index / 100)
    field, message = refusal(RECORD.replace(ROWS[index], bad))
    assert field == "file"
    assert message.startswith(f"Row {index + 2} ")
    assert f"“{bad}”" in message


@pytest.mark.parametrize(
    "bad", ["NaN", "1.2.3", "12x", "O.5", "about 1.5", "#N/A", "#ДЕЛ/0!", "ERR", "-"]
)
@pytest.mark.parametrize("heading", [[], ["Stress"]])
def test_a_bad_first_sample_is_not_a_heading(heading, bad):
    assert refusal("\n".join([*heading, bad, SINGLE]))[1].startswith(f"Row {len(heading) + 1} ")


@pytest.mark.parametrize(
    ("rows", "row"),
    [(ROWS[:4] + ROWS[5:], 5), (ROWS[:1] + ROWS[2:], 2), (ROWS[:4] + ROWS[3:], 5), (ROWS * 2, 10)],
    ids=["lost", "second lost", "repeated", "restarted"],
)
def test_a_jump_in_time_is_refused(rows, row):
    assert refusal("\n".join(rows))[1].startswith(f"The time jumps at row {row},")


@pytest.mark.parametrize("rate_hz", [128, 300, 400, 600])
def test_rounded_times_are_no_jump(rate_hz):
    counted = count("\n".join(f"{index / rate_hz:.3f};{index % 2}" for index in range(1201)))
    assert counted.step_s == pytest.approx(1 / rate_hz)


@pytest.mark.parametrize("block_bytes", range(40, 52))
def test_it_does_not_matter_where_a_block_ends(monkeypatch, block_bytes):
    monkeypatch.setattr(delimited, "BLOCK_BYTES", block_bytes)
    assert_is_the_record(count("\r\n".join([*ROWS, *[""] * 30])))
    for index in range(3, 8):
        before, after = ROWS[:index], ROWS[index:]
        assert_is_the_record(count("\r\n".join([*before, "", *after])))
        assert f"jumps at row {index + 2}," in refusal("\r\n".join([*before, "", *after[1:]]))[1]
        untimed = [row.partition(";")[2].rjust(9) for row in (*before, "", *after)]
        assert refusal("\r\n".join(untimed))[1].startswith(f"Row {index + 1} is blank")
        assert f"jumps at row {index + 1}," in refusal("\r\n".join(before + after[1:]))[1]


@pytest.mark.parametrize(
    "content",
    [b"", b"\n\n", b"time;stress\n", b"PK\3\4\24\0\0\0\10\0", b"1 " * 300_000],
    ids=["empty", "blank", "heading", "workbook", "one endless row"],
)
def test_what_is_no_record_is_refused(content):
    field, message = refusal(content)
    assert field == "file"
    assert "CSV or text" in message


def test_progress_rises_to_the_whole_and_the_result_can_be_stored():
    shares = []
    counted = count("1.25\n-1.25\n" * 60_000, report=shares.append)
    assert len(shares) > 1
    assert shares == sorted(shares)
    assert shares[-1] == 1
    assert counted.classes == [(1.25, 59_999.5)]
    assert Counted.model_validate_json(counted.model_dump_json()) == counted


def test_a_flat_record_has_no_cycles():
    assert count("3\n3\n3") == Counted(
        samples=3, cycles=0, max_amplitude=0, step_s=None, classes=[]
    )


@pytest.mark.parametrize(
    "header",
    [
        "Time;101",
        "t, s;101 (MPa)",
        "1;2\ns;MPa",
        "Time;Stress\ns;MPa\nRange;500\ndt =10 ms;dt =10 ms\nFilter: none;Filter: none\n",
    ],
)
def test_gauges_may_be_named_by_number_and_far_above_the_data(header):
    assert_is_the_record(count("\n".join([header, *ROWS])))


def test_columns_of_text_and_remarks_at_the_end_are_left_out_and_named():
    rows = [f"04.03.2026;{row.replace('.', ',')};ok" for row in ROWS]

    counted = count("\n".join([*rows, "", "End of the record"]))

    assert_is_the_record(counted)
    assert [note.verbatim["numbers"] for note in counted.notes] == ["1; 4", "11"]
    assert refusal("\n".join([*ROWS[:4], "Paused here", *ROWS[4:]]))[1].startswith("Row 5 ")


def test_a_mark_that_parts_thousands_is_not_taken_for_the_decimal_one():
    assert count("0.1;-2.5\n0.2;1,250\n0.3;-2.5").max_amplitude == 626.25
    assert count("0,1;-2,5\n0,2;1.250\n0,3;-2,5").max_amplitude == 626.25
    assert "two ways" in refusal("0.1;1,100\n0.2;1,250\n0.3;1,100")[1]


@pytest.mark.parametrize("mark", ["-9999", "-999.9", "32767", "1000000"])
def test_a_loggers_mark_is_not_a_sample(mark):
    assert refusal(RECORD.replace(";4.5", f";{mark}"))[1].startswith("Row 5 holds a logger's mark")


def test_a_signal_may_pass_through_such_a_number():
    assert count("0\n500\n999\n1500\n0").max_amplitude == 750


def test_the_unit_in_the_heading_is_converted_or_refused():
    assert count("Force, N\n-2000\n4000\n0", unit="kN").max_amplitude == 3
    assert "cannot be converted into kN" in refusal(RECORD, unit="kN")[1]


def test_the_one_channel_of_the_right_quantity_is_the_signal():
    rows = (row.replace(";", ";60;") for row in ROWS)
    assert_is_the_record(count("\n".join(["t;v;σ", "s;km/h;MPa", *rows])))


def test_a_workbook_is_read_like_a_text():
    rows = [(index / 100, stress) for index, stress in enumerate(STRESSES)]
    assert_is_the_record(count(xlsx(Run=[("Time", "Stress"), *rows])))


def test_tdms_is_read_across_its_segments():
    parts = STRESSES[:4], STRESSES[4:]
    segments = ({("Speed", "km/h"): [60.0], ("Gauge", "MPa"): part} for part in parts)
    content = tdms(*segments, wf_increment=0.01)

    assert_is_the_record(count(content, unit="MPa"))
    for damaged in (content[:-8], content[:40], b"TDSm" + bytes(range(200))):
        assert "TDMS file is damaged" in refusal(damaged)[1]


@pytest.mark.parametrize(
    ("start", "name"),
    [(b"FORMAT".ljust(32, b"\0") + b"BINARY", "RPC III"), (b"\x94\x13\x10\x02\0\0", "catman")],
)
def test_other_binary_formats_are_named(start, name):
    assert f"binary {name} file" in refusal(start + bytes(500))[1]
