"""A laboratory's ordinary work, a little in each round, and a note of all that was confirmed."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from hashlib import sha256
from itertools import count

from tests.site.invariants import JOB_STATES

LATEST_PROTOCOL = """
    SELECT id, status, (SELECT count(*) FROM protocols_signature WHERE protocol_id = protocol.id)
    FROM protocols_protocol protocol WHERE campaign_id = %s ORDER BY id DESC LIMIT 1"""


class MixedWork:
    def __init__(self, site, seeded, random):
        self.site, self.seeded, self.random = site, seeded, random
        self.signers = [site.person("technician"), site.person("manager")]
        self.technician, self.manager = self.signers
        self.specimen = site.database.value("SELECT max(id) FROM specimens_specimen")
        self.numbers = count()
        self.uploads, self.signatures, self.submissions = [], [], []

    def next_presses(self):
        """Fill in this round's forms, the upload last. A press raises unless it is confirmed."""
        campaigns = self.random.sample(self.seeded.fresh, 2)
        typed = [self.technician.type_reading(campaign) for campaign in campaigns]
        return [*typed, self._advance(self.random.choice(self.seeded.finished[:2])), self._upload()]

    def _upload(self):
        caption = f"Scan {next(self.numbers)}"
        content = caption.encode() + self.random.randbytes(200_000)
        path = f"/specimens/{self.specimen}/attach/"
        data = self.technician.page(path).fields | {"caption": caption}
        files = {"files": ("scan.bin", content)}
        press = partial(self.technician.request, "POST", path, data=data, files=files)
        return _noting(press, lambda _: self.uploads.append((caption, sha256(content).hexdigest())))

    def _advance(self, campaign):
        """Take the next step of the circle: submit, sign, sign, amend."""
        database = self.site.database
        status = database.value("SELECT status FROM campaigns_campaign WHERE id = %s", campaign)
        if status == "open":
            press = self.technician.fill(f"/campaigns/{campaign}/submit/")
            return _noting(
                press, lambda answer: self.submissions.append(answer.headers["Location"])
            )
        ((protocol, status, signed),) = database.rows(LATEST_PROTOCOL, campaign)
        if status == "issued":
            return _noting(self.manager.fill(f"/protocols/{protocol}/amend/", reason="Again"), id)
        press = self.signers[signed].fill(f"/protocols/{protocol}/", password="demo")
        return _noting(press, lambda _: self.signatures.append((protocol, signed + 1)))

    def send_again(self, presses):
        """These must double nothing, and lose no reading. Their answers name no protocol."""
        notes = (self.submissions, self.signatures)
        lengths = [len(one) for one in notes]
        with ThreadPoolExecutor() as pool:
            for press in presses:
                pool.submit(press)
        for one, length in zip(notes, lengths, strict=True):
            del one[length:]

    def retry_failed_jobs(self):
        failed = [job for job, state in self.site.database.rows(JOB_STATES) if state == "failed"]
        for job in failed:
            data = self.technician.page("/password/").fields
            assert self.technician.request("POST", f"/jobs/{job}/retry/", data=data).is_redirect
        return len(failed)

    def assert_all_is_there_once(self):
        database = self.site.database
        readings = database.column(
            """SELECT readings ->> 'illuminance_lx' FROM campaigns_measurement
               WHERE campaign_id = ANY(%s)""",
            self.seeded.fresh,
        )
        uploads = database.rows(
            "SELECT caption, sha256 FROM lims_attachment JOIN lims_storedfile f ON f.id = file_id"
        )
        for stored in (readings, uploads):
            assert [one for one, times in Counter(stored).items() if times > 1] == []
        assert set(self.uploads) <= set(uploads)

        signed = dict(
            database.rows(
                """SELECT protocol.id, count(signature.id) FROM protocols_protocol protocol
                   LEFT JOIN protocols_signature signature ON protocol_id = protocol.id
                   GROUP BY 1"""
            )
        )
        assert set(self.submissions) <= {f"/protocols/{protocol}/" for protocol in signed}
        assert all(signed[protocol] >= least for protocol, least in self.signatures)
        for protocol, signatures in signed.items():
            pdf = self.manager.get(f"/protocols/{protocol}/pdf/").content
            assert pdf.count(b"/ByteRange") == signatures


def _noting(press, note):
    def pressed():
        answer = press()
        assert answer.is_redirect, answer.status_code
        note(answer)

    return pressed
