"""Rates by surviving children, and a service area, from a women's survey."""
