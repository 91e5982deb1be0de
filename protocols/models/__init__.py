from protocols.models.keys import Authority, SigningKey, trusted_certificates
from protocols.models.register import Protocol, Reassessment, Signature
from protocols.models.turns import Turn

__all__ = [
    "Authority",
    "Protocol",
    "Reassessment",
    "Signature",
    "SigningKey",
    "Turn",
    "trusted_certificates",
]
