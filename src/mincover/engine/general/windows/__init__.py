"""Improve a plan by choosing afresh in one small region at a time."""
