"""The mathematics: immutable objects on NumPy, which know nothing of pictures."""
