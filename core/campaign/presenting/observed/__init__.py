"""What is laid out for a women's survey: use, methods and discontinuation."""
