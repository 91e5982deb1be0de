"""Where the bytes of stored files are kept. A name there is the hash of its content."""
