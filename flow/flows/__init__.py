"""Several steps in one command: `run`, `explore` and `fit`."""
