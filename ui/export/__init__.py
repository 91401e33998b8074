"""Exports that need Qt: figures, the Word, PDF and HTML reports, printing and the clipboard."""
