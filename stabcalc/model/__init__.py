"""What a problem declares and returns."""
