"""The whole laboratory in one archive, and back. docs/running.md describes the format."""


class BackupError(Exception):
    """Why a backup or a restore cannot be made, in words for whoever asked for it."""
