"""The count models with covariates. All but `covariates` and `study` is plain functions on arrays."""
