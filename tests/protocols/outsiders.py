"""A made-up outside authority, the PKCS #12 files that it issues, and its time-stamp service."""

import asyncio
from contextlib import contextmanager
from datetime import UTC, datetime
from functools import cache
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread
from typing import NamedTuple

from asn1crypto import tsp
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, pkcs12
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID
from django.core.files.uploadedfile import SimpleUploadedFile
from pyhanko.sign.timestamps import DummyTimeStamper

from protocols.pdf.certificates import Identity
from protocols.pdf.signing import signer_of

USAGES = (
    *("digital_signature", "content_commitment", "key_encipherment", "data_encipherment"),
    *("key_agreement", "key_cert_sign", "crl_sign", "encipher_only", "decipher_only"),
)


class Holder(NamedTuple):
    key: object
    certificate: x509.Certificate


@cache
def rsa_key(bits=2048):
    return rsa.generate_private_key(65537, bits)


def issue(
    name,
    issuer=None,
    *,
    key=None,
    usage="digital_signature",
    until=2027,
    purpose=None,
    name_parts=(),
):
    key = key or ec.generate_private_key(ec.SECP384R1())
    subject = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, name), *name_parts])
    builder = (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(issuer.certificate.subject if issuer else subject)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(datetime(2025, 1, 1, tzinfo=UTC))
        .not_valid_after(datetime(until, 1, 1, tzinfo=UTC))
        .add_extension(x509.BasicConstraints(usage == "key_cert_sign", None), True)
        .add_extension(x509.KeyUsage(**{one: one == usage for one in USAGES}), True)
    )
    if purpose:
        builder = builder.add_extension(x509.ExtendedKeyUsage([purpose]), True)
    return Holder(key, builder.sign(issuer.key if issuer else key, hashes.SHA256()))


ROOT = issue("Made-up root", usage="key_cert_sign", until=2040)
BRANCH = issue("Made-up issuing authority", ROOT, usage="key_cert_sign", until=2040)


def file_of(holder, password="secret"):
    others = [ROOT.certificate, BRANCH.certificate]
    locked = BestAvailableEncryption(password.encode())
    content = pkcs12.serialize_key_and_certificates(b"key", *holder, others, locked)
    return SimpleUploadedFile("key.p12", content)


@contextmanager
def time_stamp_service(spoil=lambda reply: reply, at=None):
    """Yields its address, on loopback."""
    holder = issue(
        "Made-up clock", ROOT, key=rsa_key(), until=2040, purpose=ExtendedKeyUsageOID.TIME_STAMPING
    )
    identity = Identity(*holder)
    signer = signer_of(identity, identity.certificate_pem)
    stamper = DummyTimeStamper(signer.signing_cert, signer.signing_key, fixed_dt=at)

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            request = tsp.TimeStampReq.load(self.rfile.read(int(self.headers["Content-Length"])))
            reply = asyncio.run(stamper.async_request_tsa_response(request))
            self.send_response(200)
            self.send_header("Content-Type", "application/timestamp-reply")
            self.end_headers()
            self.wfile.write(spoil(reply.dump()))

        def log_message(self, *arguments):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()
