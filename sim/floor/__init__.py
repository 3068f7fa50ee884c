"""Error floors, by importance sampling toward the sets of bits on which a decoder fails."""
