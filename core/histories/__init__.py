"""A women's survey with birth histories, as Fertility and Sterilization both read it."""
