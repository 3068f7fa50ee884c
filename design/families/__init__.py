"""Several codes that one decoder switches between."""
