"""What a reviewer must see, and what keeps a campaign from being submitted."""
