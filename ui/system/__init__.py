"""What lies outside the window: threads, the log, the user's folders and other programs."""
