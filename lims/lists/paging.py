"""Paging that takes no longer for a million rows than for a thousand."""

from functools import cached_property
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet

ROWS_PER_PAGE = 25
PAGES_AHEAD = 40
LAST_PAGE = 10**6


class NearPaginator(Paginator[Any]):
    """Counts rows only a little past the requested page, so that long lists stay fast."""

    def __init__(self, rows: QuerySet[Any], asked: str) -> None:
        super().__init__(rows, ROWS_PER_PAGE)
        is_number = asked.isascii() and asked.isdigit() and len(asked) < len(str(LAST_PAGE))
        self.rows, self.asked = rows, max(int(asked), 1) if is_number else 1
        self.most = (self.asked - 1 + PAGES_AHEAD) * ROWS_PER_PAGE

    @cached_property
    def _asked_rows(self) -> list[Any]:
        return list(self.rows[(self.asked - 1) * ROWS_PER_PAGE : self.asked * ROWS_PER_PAGE])

    @cached_property
    def _counted(self) -> int:
        # A page that is not full is the last, so that most searches run only once.
        found = len(self._asked_rows)
        if found < ROWS_PER_PAGE and (found or self.asked == 1):
            return (self.asked - 1) * ROWS_PER_PAGE + found
        return self.rows.order_by().values("pk")[: self.most + 1].count()

    @cached_property
    def count(self) -> int:
        return min(self._counted, self.most)

    @property
    def has_more(self) -> bool:
        return self._counted > self.most

    def asked_page(self) -> Page[Any]:
        if self._asked_rows:
            return Page(self._asked_rows, self.asked, self)
        return self.get_page(self.asked)
