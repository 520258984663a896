"""Regular curves, and fractal functions over them."""
