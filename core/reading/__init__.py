"""From a file or pasted text to a Survey. It knows formats, and no analysis."""
