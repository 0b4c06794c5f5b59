"""Searches for cheaper plans."""
