"""Error floors, by importance sampling toward the trapping sets on which a decoder fails."""
