"""5G NR (3GPP TS 38.212): its LDPC codes, filler bits, rate matching and HARQ."""
