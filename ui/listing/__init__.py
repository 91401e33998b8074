"""Long tables that are edited in place, and the dialog that settles two entries."""
