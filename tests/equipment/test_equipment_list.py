import pytest
from django.urls import reverse

from equipment.models import Equipment
from tests.queries import count_queries

INDEX = reverse("equipment:index")


@pytest.fixture
def client(client_of):
    return client_of("auditor")


def models(client, **query):
    return [row.record.model for row in client.get(INDEX, query).context["table"].paginated_rows]


def add_gauges(count):
    Equipment.objects.bulk_create(
        Equipment(kind="instrument", name="Gauge", model=f"G-{n}", serial_number=str(n))
        for n in range(count)
    )


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ({"q": "ШТАНГЕН", "sort": "-name"}, ["ШЦ-II-320", "ШР-630"]),
        ({"q": "cp-120"}, ["СР-120"]),
        pytest.param({"q": "демо /005"}, ["ПТ-200"], id="once for both its certificates"),
        ({"status": "expiring"}, ["ЛМ-2"]),
        ({"kind": "rig", "status": "valid", "sort": "model"}, ["СЦИ-100", "СЦИ-140", "СЦИ-40"]),
    ],
)
def test_the_list_searches_filters_and_sorts(client, query, found):
    assert models(client, **query) == found


def test_pages_show_each_item_once_even_when_names_are_equal(client):
    add_gauges(200)
    pages = [models(client, page=number) for number in range(1, 10)]
    assert [len(page) for page in pages] == [25] * 8 + [9]
    assert len({model for page in pages for model in page}) == 209


def test_nonsense_parameters_leave_the_list_whole(client):
    for value in ("\0", "-1", "9" * 30, "status", "-valid_until,,certificates"):
        query = dict.fromkeys(["kind", "status", "sort", "page", "per_page"], value)
        assert len(models(client, **query)) == 9


def test_the_number_of_queries_does_not_grow_with_the_rows(client):
    def counts():
        for query in ({}, {"status": "expired"}):
            yield count_queries(lambda query=query: client.get(INDEX, query))

    few = list(counts())
    add_gauges(15)
    assert list(counts()) == few
