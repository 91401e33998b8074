"""The count models with covariates. `cases`, `likelihood`, `ascent`, `fitting` and `predicting` need only arrays."""
