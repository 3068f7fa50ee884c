"""Several steps in one command: `run` and `explore`."""
