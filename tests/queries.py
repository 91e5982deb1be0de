from django.db import connection
from django.test.utils import CaptureQueriesContext


def count_queries(action):
    """Without those of the session, which is written only now and then."""
    with CaptureQueriesContext(connection) as queries:
        action()
    texts = [query["sql"] for query in queries]
    return sum("django_session" not in text and "SAVEPOINT" not in text for text in texts)
