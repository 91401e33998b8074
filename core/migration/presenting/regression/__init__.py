"""The tables, figures and sentences of a run with covariates."""
