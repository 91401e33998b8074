"""The open project: its undo history, its file and its drafts."""
