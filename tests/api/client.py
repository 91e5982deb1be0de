from django.test import Client

from lims import jobs
from lims.services.people import issue_token

ROOT = "/api/v1/"


class Api:
    """A program with a token. Each call insists on its status, and then lets the worker work."""

    def __init__(self, user):
        self.token = issue_token(user)
        self.client = Client(headers={"Authorization": f"Bearer {self.token}"})

    def get(self, path, status=200, /, **query):
        return self._answer(self.client.get(ROOT + path, query), status)

    def post(self, path, status=201, /, **body):
        return self._answer(self.client.post(ROOT + path, body, "application/json"), status)

    def do(self, path, /, **body):
        return self.post(path, 200, **body)

    def patch(self, path, status=200, /, **body):
        return self._answer(self.client.patch(ROOT + path, body, "application/json"), status)

    def upload(self, path, status=201, /, **parts):
        return self._answer(self.client.post(ROOT + path, parts), status)

    def refused(self, path, /, **body):
        return faults(self.post(path, 400, **body))

    def _answer(self, response, status):
        assert response.status_code == status, response.content.decode()
        if response.request["REQUEST_METHOD"] != "GET" and status < 300:
            jobs.run_pending()
        return response.json()


def faults(body):
    """The messages by field, of a body in the one form that errors have."""
    assert list(body) == ["errors"]
    assert all(list(error) == ["field", "message"] for error in body["errors"])
    return {error["field"]: error["message"] for error in body["errors"]}
