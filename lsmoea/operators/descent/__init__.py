"""The steps of Descent."""
