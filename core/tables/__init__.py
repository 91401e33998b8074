"""Reading a table for an analysis, from a file or the clipboard."""
