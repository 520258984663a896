"""Series, `.ifs` files and saved work."""
