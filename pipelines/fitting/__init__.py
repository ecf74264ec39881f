"""`fit`: S-N curves from a table of tests."""
