"""Questions that call the analysis many times. They hold no physics of their own."""
