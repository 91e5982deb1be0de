"""What a signing tool outside the laboratory would make, with a made-up authority's certificate."""

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.serialization import Encoding, pkcs7
from django.core.files.uploadedfile import SimpleUploadedFile

from protocols.pdf.certificates import new_identity

AUTHORITY = "Удостоверяющий центр (вымышленный)"


def detached_signature(content: bytes, name: str) -> SimpleUploadedFile:
    signer = new_identity(name, "ДЕМО", new_identity(AUTHORITY, "ДЕМО"))
    builder = pkcs7.PKCS7SignatureBuilder().set_data(content)
    options = [pkcs7.PKCS7Options.DetachedSignature, pkcs7.PKCS7Options.Binary]
    signature = builder.add_signer(signer.certificate, signer.key, hashes.SHA256())
    return SimpleUploadedFile("signature.p7s", signature.sign(Encoding.DER, options))
