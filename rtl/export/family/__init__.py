"""What goes with the Verilog of a family's core."""
