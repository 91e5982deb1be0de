from protocols.models.keys import Authority, SigningKey, trusted_certificates
from protocols.models.register import Protocol, Signature

__all__ = ["Authority", "Protocol", "Signature", "SigningKey", "trusted_certificates"]
