"""Saved work: engine objects and panels' settings as JSON, as links and as Python code."""
