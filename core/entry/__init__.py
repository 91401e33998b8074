"""Entering data from paper: questionnaires here, and small tables in `typed`."""
