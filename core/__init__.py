"""Everything in Popdesk that needs no screen: the mathematics, reading and writing, and the command line."""

__version__ = "2.0.0"
