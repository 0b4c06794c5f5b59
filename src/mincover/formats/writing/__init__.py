"""Writing tables and problems as files."""
