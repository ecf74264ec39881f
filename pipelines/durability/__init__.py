"""`life` and `rank_welds`: life under a load history, a block spectrum or random load."""
