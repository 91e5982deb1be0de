"""The preview of a file, used as its page's script would use it."""

import json
from itertools import pairwise

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.campaigns.pages import Page, form_at, url
from tests.lims.tables.writers import text


class Shown(Page):
    """A page's buttons for files, and a preview's controls and rows."""

    def __init__(self, response):
        assert response.status_code == 200
        self.targets, self.controls, self.rows, self.source = [], [], None, None
        self.html = response.content.decode()
        super().__init__(response)

    def handle_starttag(self, tag, attrs):
        super().handle_starttag(tag, attrs)
        attrs = dict(attrs)
        if "data-target" in attrs:
            self.targets.append(json.loads(attrs["data-target"]))
        if "data-fill" in attrs:
            self.rows, self.source = json.loads(attrs["data-fill"]), attrs["data-source"]
        if attrs.get("name", "").startswith("choice."):
            self.controls.append(attrs["name"].removeprefix("choice."))


class Preview:
    def __init__(self, client, address, **hidden):
        self.client, self.address = client, address
        self.shown = Shown(client.post(address, hidden))

    def post(self, **typed):
        blanks = {f"choice.{name}": "" for name in self.shown.controls}
        return self.client.post(self.address, blanks | self.shown.fields | typed)

    def upload(self, content, name="readings.csv"):
        content = content if isinstance(content, bytes) else text(content).encode()
        self.shown = Shown(self.post(upload=SimpleUploadedFile(name, content)))
        return self.shown

    def choose(self, answers):
        self.shown = Shown(self.post(**{f"choice.{name}": one for name, one in answers.items()}))
        return self.shown


class Dialog(Preview):
    """Opened from a form's button. `form` is what that form would send."""

    def __init__(self, client, page, typed=None, button=0, **changes):
        self.page, self.form = page, form_at(client, page) | (typed or {})
        self.target = Shown(client.get(page)).targets[button]
        loads = (self.form[name] for name in self.form if name.startswith("steps.load_"))
        self.target |= {"loads": next(loads, []), **changes}
        super().__init__(client, url("calculations:import"), target=json.dumps(self.target))

    def grid(self, table="steps"):
        rows = self.shown.rows
        names = {name for row in rows for name in row}
        return {f"{table}.{name}": [row.get(name, "") for row in rows] for name in names}

    def save(self, cells, **more):
        return self.client.post(
            self.page, self.form | cells | {"sources": self.shown.source} | more
        )


def export(*branches, header=("Time (s)", "Force (kN)", "Displacement (mm)"), scale=1):
    """Straight lines through these points of load and deflection, in 50 samples each."""
    samples = [
        [round(start + (end - start) * n / 50, 6) for start, end in zip(*ends, strict=True)]
        for ends in pairwise(branches)
        for n in range(50)
    ]
    samples.append(branches[-1])
    return [header, *((n, round(kn * scale, 6), mm) for n, (kn, mm) in enumerate(samples))]
