from protocols.models.keys import Authority, SigningKey, trusted_certificates
from protocols.models.register import Protocol, Reassessment, Signature

__all__ = [
    "Authority",
    "Protocol",
    "Reassessment",
    "Signature",
    "SigningKey",
    "trusted_certificates",
]
