"""What Fertility and Sterilization both lay out for a women's survey."""
