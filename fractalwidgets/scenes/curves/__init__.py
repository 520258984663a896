"""Pictures of functions over curves, and of general functions over a straight segment."""
