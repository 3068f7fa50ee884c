"""Area and depth, by Yosys."""
