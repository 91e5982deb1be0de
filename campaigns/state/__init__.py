"""Where a campaign stands: each of its tasks, their layout on its page, and what to do next."""
