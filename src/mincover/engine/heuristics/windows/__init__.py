"""Large neighbourhood search: free a window of the plan, and cover it again."""
