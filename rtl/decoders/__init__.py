"""The decoders, one architecture a folder, and what several of them share."""
