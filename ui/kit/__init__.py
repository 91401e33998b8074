"""Small widgets, dialogs and looks that every part of the window is built from."""
