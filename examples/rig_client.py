"""Sends a rig's reports to Ressora, and keeps them while the server is away.

    your-controller | RIG_TOKEN=… python rig_client.py http://lab:8000

Each line of input is one report, such as {"counter": 1200, "running": true, "frequency_hz": 5}.
"""

import json
import os
import sys
from datetime import UTC, datetime
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.request import Request, urlopen

MOST_AT_ONCE = 1000
TIMEOUT_S = 5


class Reporter:
    def __init__(self, site: str, token: str) -> None:
        self.url = f"{site.rstrip('/')}/api/v1/rig/reports/"
        self.headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        self.waiting: list[dict[str, Any]] = []

    def report(self, **figures: Any) -> None:
        self.waiting.append({"at": datetime.now(UTC).isoformat(), **figures})
        while self.waiting and self._send(self.waiting[:MOST_AT_ONCE]):
            del self.waiting[:MOST_AT_ONCE]

    def _send(self, reports: list[dict[str, Any]]) -> bool:
        """Say whether they are done with. Sending them twice does no harm."""
        request = Request(self.url, json.dumps({"reports": reports}).encode(), self.headers)
        try:
            urlopen(request, timeout=TIMEOUT_S).close()
        except HTTPError as error:
            sys.stderr.write(f"{error.code}: {error.read().decode()}\n")
            # One bad report must not take the others with it, nor hold them up for ever.
            if error.code == 400 and len(reports) > 1:
                return all(self._send([report]) for report in reports)
            return error.code == 400
        except (OSError, HTTPException) as error:
            sys.stderr.write(f"{error}\n")
            return False
        return True


if __name__ == "__main__":
    reporter = Reporter(sys.argv[1], os.environ["RIG_TOKEN"])
    for line in sys.stdin:
        try:
            reporter.report(**json.loads(line))
        except (TypeError, ValueError):
            # A garbled line must not cost the reports that are still waiting.
            sys.stderr.write(f"Not a report: {line}")
    sys.exit(1 if reporter.waiting else 0)
