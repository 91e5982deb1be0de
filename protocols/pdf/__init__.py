"""Certificates, signatures and their checking. These modules need no database."""
