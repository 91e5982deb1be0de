import pytest

from tests.calculations.standards.gost32208.springs import run

# As printed, in three blocks: d, the factor for 0.5·10⁶ cycles, the factor for 6·10⁶.
TABLE_1 = """
11 1,146 1,139    25 1,052 1,045    39 0,997 0,989
12 1,137 1,130    26 1,047 1,040    40 0,993 0,986
13 1,128 1,121    27 1,042 1,035    41 0,990 0,982
14 1,120 1,112    28 1,038 1,030    42 0,986 0,979
15 1,112 1,104    29 1,034 1,026    43 0,983 0,975
16 1,105 1,097    30 1,030 1,022    44 0,979 0,972
17 1,098 1,090    31 1,026 1,018    45 0,976 0,968
18 1,091 1,083    32 1,022 1,014    46 0,972 0,965
19 1,085 1,077    33 1,018 1,010    47 0,969 0,961
20 1,079 1,071    34 1,014 1,007    48 0,966 0,958
21 1,073 1,065    35 1,011 1,003    49 0,963 0,955
22 1,067 1,060    36 1,007 1,000    50 0,960 0,952
23 1,062 1,055    37 1,004 0,996    51 0,958 0,950
24 1,057 1,050    38 1,000 0,993    52 0,956 0,948
"""


def size_factor(diameter, base):
    result = run("regime", base=base, bar_diameter_mm=diameter, static_load_kn=1)
    return result.numbers["size_factor"]


@pytest.mark.parametrize(("base", "column"), [("control", 1), ("endurance", 2)])
def test_every_entry_of_table_1(base, column):
    cells = TABLE_1.replace(",", ".").split()
    printed = dict(zip(map(int, cells[::3]), map(float, cells[column::3]), strict=True))
    assert {diameter: size_factor(diameter, base) for diameter in range(11, 53)} == printed


@pytest.mark.parametrize(
    ("diameter", "base", "factor"),
    [
        ("11.5", "control", 1.1415),
        ("38.25", "control", 0.99925),
        ("41.9", "control", 0.9864),
        ("51.99", "control", 0.95602),
        ("52.00", "control", 0.956),
        ("35.5", "endurance", 1.0015),
    ],
)
def test_a_diameter_between_rows_is_interpolated(diameter, base, factor):
    assert size_factor(diameter, base) == factor
