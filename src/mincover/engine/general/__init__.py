"""The search for any shape, with demands, supplies, limits and priorities in any combination."""
