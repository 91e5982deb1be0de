import pytest
from django.urls import reverse

from campaigns.state.summary import SUMMARIES
from demo.gost32208 import COMMON, LOCOMOTIVE, WAGON, receive_batch
from lims.lists import paging
from specimens.models import Batch, Product, Specimen
from specimens.services import register_specimens
from tests.queries import count_queries

LISTS = ["products", "batches", "specimens"]


@pytest.fixture
def wagon_batch(lab, batch):
    return receive_batch(lab, WAGON, "2")


def get(client, name, **query):
    return client.get(reverse(f"specimens:{name}"), query)


def listed(client, name, **query):
    rows = get(client, name, **query).context["table"].paginated_rows
    return [str(row.record).split()[0] for row in rows]


def test_products_are_searched_and_sorted(client, wagon_batch):
    assert listed(client, "products", q="ТЕЛЕЖКИ") == [WAGON.designation]
    by_name = [LOCOMOTIVE.designation, WAGON.designation]
    assert listed(client, "products", sort="name") == by_name
    assert listed(client, "products", sort="-name") == by_name[::-1]


def test_batches_are_searched_and_filtered(client, batch, wagon_batch):
    Batch.objects.filter(number="1").update(status="held")
    assert listed(client, "batches") == ["2", "1"]
    assert listed(client, "batches", q="п-72") == ["2"]
    assert listed(client, "batches", q="тепловоза") == ["1"]
    assert listed(client, "batches", product=wagon_batch.product.pk) == ["2"]
    assert listed(client, "batches", status="held") == ["1"]
    assert "Nothing matches" in get(client, "batches", status="held", q="п-72").text


def test_specimens_are_searched_and_filtered(client, batch, wagon_batch):
    assert listed(client, "specimens", q="-03", sort="serial") == ["1-03", "2-03"]
    assert listed(client, "specimens", q="-03", batch="2") == ["2-03"]
    assert listed(client, "specimens", q="-03", product=batch.product.pk) == ["1-03"]


@pytest.mark.parametrize("name", LISTS)
def test_every_heading_sorts(client, wagon_batch, name):
    table = get(client, name).context["table"]
    for column in table.columns.iterorderable():
        assert len(listed(client, name, sort=f"-{column.name}")) == len(table.rows)


@pytest.mark.parametrize("sort", ["serial", "heat"], ids=["distinct values", "equal values"])
def test_pages_show_each_specimen_once_and_keep_the_query(client, technician, batch, sort):
    serials = [f"S{number:03}" for number in range(200)]
    register_specimens(technician, batch, serials=serials)
    query = {"batch": "1", "sort": sort}
    assert f"?batch=1&amp;sort={sort}&amp;page=2" in get(client, "specimens", **query).text
    pages = [listed(client, "specimens", **query, page=number) for number in range(1, 10)]
    assert [len(page) for page in pages] == [25] * 8 + [6]
    assert len({serial for page in pages for serial in page}) == 206


@pytest.mark.parametrize("name", LISTS)
def test_nonsense_parameters_give_a_page(client, batch, name):
    names = ["q", "product", "batch", "status", "standard", "sort", "page", "per_page"]
    for value in ("\0", "-1", "9" * 30, "-,revision__drawing", "x " * 99, "x" * 300):
        assert get(client, name, **dict.fromkeys(names, value)).status_code == 200


def test_the_number_of_queries_does_not_grow_with_the_rows(lab, client, batch):
    def counts():
        SUMMARIES.refresh()
        for name in LISTS:
            yield count_queries(lambda name=name: get(client, name))

    few = list(counts())
    for number in "234":
        receive_batch(lab, WAGON, number)
    assert list(counts()) == few


def test_markup_that_people_type_stays_text(client):
    markup = '"><script>alert(1)</script>'
    names = ["designation", "name", "steel_grade", "number", "maker", "heat", "serials"]
    typed = COMMON | LOCOMOTIVE.drawing | dict.fromkeys(names, markup) | {"label": "0", "size": 2}
    client.post(reverse("specimens:new_product", args=["gost32208"]), typed)
    revision = Product.objects.get().revisions.get()
    register = client.post(reverse("specimens:new_batch"), typed | {"revision": revision.pk}).url
    client.post(register, typed)

    urls = [model.objects.get().get_absolute_url() for model in (Product, Batch, Specimen)]
    urls += [reverse(f"specimens:{name}") for name in (*LISTS, "new_batch")]
    pages = [client.get(url) for url in (*urls, reverse("lims:trail"))]
    for page in (*pages, client.post(register, typed)):
        assert "&lt;script&gt;alert(1)" in page.text
        assert "<script>alert" not in page.text


def test_a_long_list_is_counted_only_some_way_past_the_page(lab, client, batch, monkeypatch):
    monkeypatch.setattr(paging, "ROWS_PER_PAGE", 1)
    monkeypatch.setattr(paging, "PAGES_AHEAD", 2)
    for number in "234":
        receive_batch(lab, WAGON, number)
    total = Batch.objects.count()

    assert "In all: 2+" in client.get("/batches/").text
    assert f"In all: {total}<" in client.get("/batches/", {"page": total - 1}).text
    assert client.get("/batches/", {"page": 999}).context["table"].page.number == total
