"""Entering and checking questionnaires, in the Data tab."""
