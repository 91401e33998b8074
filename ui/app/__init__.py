"""The program as a whole: its start, its window, its menus and its help."""
