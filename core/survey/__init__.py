"""A list of households or women, as labelled columns."""
