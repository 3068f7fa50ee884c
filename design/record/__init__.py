"""The `Design` record: its parts, the meaning of its tables, and its file."""
