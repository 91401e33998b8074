"""What is laid out for a women's survey: the service area, its groups, and the rates."""
