"""Each schedule in words, one a file: its `facts`, and any `variable_facts` that differ."""
