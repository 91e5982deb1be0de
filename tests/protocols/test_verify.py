import re
from io import BytesIO
from random import Random

import pytest
from django.core.management import CommandError
from pyhanko.pdf_utils.generic import StreamObject
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter

from lims.models import StoredFile
from protocols.models import Authority
from protocols.pdf.certificates import new_identity
from protocols.pdf.signing import append_signature
from protocols.rendering import render_stamp
from tests.protocols.documents import command, verify

HEX = b"0123456789ABCDEF"


@pytest.fixture
def pdf(issued):
    return issued.protocol.file.read()


@pytest.fixture
def earlier(issued):
    """The document with no signature, and with the technician's alone."""
    return [file.read() for file in StoredFile.objects.order_by("pk")[:2]]


def reason_against(content, *options):
    status, output = verify(content, *options)
    assert status == 1
    return output


def unnoticed(content, changes):
    """Those of the (position, byte) changes after which the document still passes."""
    return [
        (at, byte)
        for at, byte in changes
        if verify(content[:at] + bytes([byte]) + content[at + 1 :])[0] != 1
    ]


def last_container(content):
    *_, (start, end) = re.findall(rb"/ByteRange ?\[ ?0 (\d+) (\d+)", content)
    return int(start), int(end)


def with_a_line_drawn(content):
    writer, output = IncrementalPdfFileWriter(BytesIO(content)), BytesIO()
    writer.add_stream_to_page(0, writer.add_object(StreamObject(stream_data=b"0 0 m 99 99 l S")))
    writer.write(output)
    return output.getvalue()


def signed_as_manager(trial, content, identity, authority_pem):
    protocol = trial.protocol
    stamp = render_stamp(
        protocol.snapshot, name="Manager", role="manager", at=protocol.issued_at, key_id="1"
    )
    return append_signature(content, "manager", identity, authority_pem, stamp=stamp, reason="")


def test_a_sound_protocol_is_valid(pdf):
    status, output = verify(pdf)

    assert status == 0
    assert "Protocol 2026-0001 is valid" in output
    assert "Signed as manager: Начальник ОТК (демо)" in output
    assert "9 results were computed again" in output


def test_a_changed_byte_is_noticed_anywhere(pdf):
    positions = [0, 7, len(pdf) - 1, *Random(32208).sample(range(len(pdf)), 12)]

    assert unnoticed(pdf, [(at, pdf[at] ^ 1) for at in positions]) == []


@pytest.mark.slow
def test_a_changed_digit_is_noticed_in_the_last_signature_which_nothing_signs(pdf):
    start, end = last_container(pdf)
    padding = start + len(pdf[start : end - 1].rstrip(b"0"))
    random = Random(32208)
    positions = [*random.sample(range(start + 1, padding), 16), padding + 1, end - 2]
    changes = [(at, random.choice(HEX.replace(pdf[at : at + 1], b""))) for at in positions]

    assert unnoticed(pdf, changes) == []


def test_the_same_signature_spelt_another_way_is_noticed(pdf):
    start, end = last_container(pdf)
    letter = pdf.index(b"A", start)
    changes = [(letter, ord("a")), (end - 2, ord(" ")), (end - 2, ord(">")), (end - 1, ord("0"))]

    assert unnoticed(pdf, changes) == []


@pytest.mark.parametrize("tail", [b"\n", b"% a remark\n"])
def test_appended_bytes_are_noticed(pdf, tail):
    assert "NOT VALID" in reason_against(pdf + tail)


def test_content_added_by_an_incremental_update_is_noticed(pdf):
    assert "Content was added" in reason_against(with_a_line_drawn(pdf))


def test_content_added_between_two_signatures_is_noticed(issued, earlier, lab):
    signer = lab.key_of("manager").identity, Authority.objects.get().certificate

    content = signed_as_manager(issued, with_a_line_drawn(earlier[1]), *signer)

    assert "Content was added" in reason_against(content)


def test_a_missing_signature_is_named(earlier):
    unsigned, signed_once = earlier

    assert "not signed" in reason_against(unsigned)
    assert "Missing: manager" in reason_against(signed_once)


def test_a_signer_of_a_foreign_authority_is_not_trusted(issued, earlier):
    foreign = new_identity("Ressora signing authority", "Elsewhere")
    outsider = new_identity("Outsider", "Elsewhere", foreign)

    content = signed_as_manager(issued, earlier[1], outsider, foreign.certificate_pem)

    assert "Outsider is not from a trusted authority" in reason_against(content)


def test_another_laboratory_needs_the_issuers_authority(pdf, tmp_path):
    issuer = tmp_path / "issuer.pem"
    issuer.write_text(Authority.objects.get().certificate)
    Authority.objects.update(certificate=new_identity("Authority", "Elsewhere").certificate_pem)

    assert "not from a trusted authority" in reason_against(pdf)
    assert verify(pdf, "--trust", issuer)[0] == 0


def test_a_protocol_outlives_its_certificates(pdf, clock):
    clock.move_to("2090-01-01T00:00:00+00:00")

    assert verify(pdf)[0] == 0


@pytest.mark.parametrize("content", [b"", b"load;height\n", b"%PDF-1.7\n%%EOF\n"])
def test_a_file_that_is_no_pdf_is_refused_in_plain_words(issued, content):
    assert "is not a PDF" in reason_against(content)


def test_a_missing_file_or_a_bad_authority_is_an_error_in_plain_words(pdf, tmp_path):
    (tmp_path / "notes.txt").write_text("no certificate")

    with pytest.raises(CommandError, match="No such file"):
        command("verify", tmp_path / "absent.pdf")
    with pytest.raises(CommandError, match="is not a certificate"):
        verify(pdf, "--trust", tmp_path / "notes.txt")
