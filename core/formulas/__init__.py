"""The one language of filters, skips, checks, Find and computed variables. resources/formulas.md describes it."""
