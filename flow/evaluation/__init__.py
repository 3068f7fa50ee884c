"""Measurements of finished designs: error rates against area, and decoding of users' frames."""
