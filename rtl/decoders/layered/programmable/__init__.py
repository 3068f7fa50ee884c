"""The layered decoder of a family, which switches codes from frame to frame."""
