"""A workbook that Popdesk exported, read back with its codebook, its form and its rosters."""
