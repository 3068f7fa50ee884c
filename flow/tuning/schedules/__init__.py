"""How a design of each schedule is tuned for the waterfall, one schedule a file."""
