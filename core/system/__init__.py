"""The user's disk: writing a file safely, and the log of faults."""
