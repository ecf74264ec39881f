"""The one reader of users' tables: text, workbooks, binary recordings, and tables given from Python."""
