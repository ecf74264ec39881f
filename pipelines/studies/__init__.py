"""`study` and `size`: many analyses over a grid, and the smallest size that will do."""
