"""What the user of a core receives: the exported folder, its testbench, and verification."""
