"""The pieces of the Result that come from a women's survey."""
