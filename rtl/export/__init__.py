"""The files of an exported core: its Verilog, facts, interface sheet and C header."""
