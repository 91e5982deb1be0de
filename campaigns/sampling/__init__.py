"""What a campaign takes from elsewhere: specimens, a heat's results, an earlier test's values."""
