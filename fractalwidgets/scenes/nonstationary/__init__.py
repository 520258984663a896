"""Pictures of functions and sets whose operator changes from level to level."""
