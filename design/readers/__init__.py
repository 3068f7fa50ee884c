"""Users' files: parity-check matrices, bits and LLRs."""
