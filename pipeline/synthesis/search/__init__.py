"""Searches: thousands of closed-form seeds as one array, refined under every limit."""
