"""What was done to this data, for the Method of a report."""

from core.migration.study import MigrationStudy


def summary(study: MigrationStudy) -> str:
    count, designed = len(study.fits), bool(study.sample.design)
    fitted = f"In all, {count} count models were" if count > 1 else f"{study.fits[0].model.subject} was"
    how = likelihood(designed)
    if any(fit.by_moments for fit in study.fits):
        how = "moments" if all(fit.by_moments for fit in study.fits) else f"moments where possible, and else by {how}"
    pooled = f"from {study.pool_from}" if study.pool_from else "until each cell expected 5"
    ranked = ", and ranked by AIC" if count > 1 else ""
    sentences = [
        f"{fitted} fitted to the number of {study.nouns.counted} by {how}{ranked}.",
        f"Fit was tested by χ², pooling classes {pooled}.",
    ]
    if designed:
        sentences.append("The table was scaled to its effective size for these.")
    drawn = "the design" if designed else "each model"
    intervals = f", and intervals from {study.draws:,} bootstrap draws from {drawn}" if study.draws else ""
    return " ".join([*sentences, f"Standard errors are from {errors(designed)}{intervals}."])


def likelihood(designed: bool) -> str:
    return "weighted maximum likelihood" if designed else "maximum likelihood"


def errors(designed: bool) -> str:
    return "linearisation under the sample design" if designed else "the model, for a simple random sample"
