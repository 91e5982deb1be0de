from protocols.models.keys import Authority, SigningKey
from protocols.models.register import Protocol, Signature

__all__ = ["Authority", "Protocol", "Signature", "SigningKey"]
