"""Reading problems and plans, and writing them as other files."""
