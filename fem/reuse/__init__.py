"""Let one drawing, one mesh or a few solutions serve a joint at many sizes."""
