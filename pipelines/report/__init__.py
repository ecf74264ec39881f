"""The parts of a page, and its text, HTML and notebook forms. Nothing here knows a workflow."""
