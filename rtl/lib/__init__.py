"""Blocks that any core can use: RAM, ROM, shifters, registers and streams."""
