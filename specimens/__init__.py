"""Products and their drawing revisions, batches and specimens."""
