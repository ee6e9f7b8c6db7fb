"""Keys that several problems share, and how to read them."""
