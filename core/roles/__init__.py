"""From a Survey to what an analysis takes. It knows analyses, and no format."""
