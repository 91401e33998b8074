"""Windows programs on Linux, for trials: Wine, a Windows Python, and stand-ins for what Wine lacks."""
