"""What problems share. Nothing here knows a file or a terminal."""
