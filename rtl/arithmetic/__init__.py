"""Number formats, adders, quantizers, and tables that change with the iteration."""
