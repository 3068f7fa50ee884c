"""The built-in codes: one standard a file or folder, and the catalog of their names."""
