"""The forecast and its plans, laid out."""
