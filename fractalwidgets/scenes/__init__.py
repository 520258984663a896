"""An engine object and a viewport become a Scene: plain data that any renderer can draw."""
