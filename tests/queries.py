from django.db import connection
from django.test.utils import CaptureQueriesContext


def count_queries(action):
    with CaptureQueriesContext(connection) as queries:
        action()
    return len(queries)
