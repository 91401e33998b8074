"""In place of the usual hook, which brings all of lxml. python-docx uses only lxml.etree."""
