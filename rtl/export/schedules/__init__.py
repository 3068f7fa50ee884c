"""Each schedule in words, one a file: `facts`, `zero_is_erasure` and its own `variable_facts`."""
