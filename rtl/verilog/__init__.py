"""The Verilog writer: from Amaranth components to readable Verilog-2005."""
