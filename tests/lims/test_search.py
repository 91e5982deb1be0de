import pytest

from lims.models import User
from lims.search import matching
from lims.spelling import fold

NAMES = {"bogie": "Пружина ТЕЛЕЖКИ", "steel": "Сталь 60С2ХА", "share": "Ёмкость 100%", "x_y": "Bar"}


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("ПРУЖИНА", "пружина"),
        ("Spring", "sPRING"),
        ("АВЕКМНОРСТУХ", "ABEKMHOPCTYX"),
        ("Ёж", "еж"),
        pytest.param("\N{CYRILLIC CAPITAL LETTER BYELORUSSIAN-UKRAINIAN I}", "I", id="dotted i"),
    ],
)
def test_case_and_look_alike_letters_fold_together(one, other):
    assert fold(one) == fold(other)


@pytest.mark.parametrize(("one", "other"), [("И", "Й"), ("Б", "В"), ("Р", "R"), ("O", "0")])
def test_different_signs_stay_different(one, other):
    assert fold(one) != fold(other)


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("тележ", {"bogie"}),
        ("тележки  ПРУЖ", {"bogie"}),
        ("BOGIE пружина", {"bogie"}),
        ("сталь пружина", set()),
        ("60c2xa", {"steel"}),
        ("емкость", {"share"}),
        ("%", {"share"}),
        ("_", {"x_y"}),
        ("'\\", set()),
        (" ", set(NAMES)),
    ],
)
def test_the_database_finds_rows_that_have_every_word(db, query, found):
    User.objects.bulk_create(User(username=key, full_name=name) for key, name in NAMES.items())
    rows = User.objects.filter(matching(User, query, "username", "full_name"))
    assert {user.username for user in rows} == found
