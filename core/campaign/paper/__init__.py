"""What the paper's model makes of a series of surveys."""
