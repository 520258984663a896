"""The widget panels, each a small module over one shared frame."""
