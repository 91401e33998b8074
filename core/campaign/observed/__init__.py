"""Contraceptive use as it was observed in a women's survey, with no model."""
