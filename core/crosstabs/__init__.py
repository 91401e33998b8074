"""Tables: an outcome across the page, and background variables down it."""
