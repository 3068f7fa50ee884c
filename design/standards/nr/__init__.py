"""What 5G NR puts around its LDPC codes: filler bits, rate matching and HARQ (3GPP TS 38.212)."""
