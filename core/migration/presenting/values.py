"""The single named numbers."""

from core.migration.models import MODELS
from core.migration.presenting.compared import kind
from core.migration.study import MigrationStudy
from core.notation.formats import COUNT, P_VALUE, PERCENT, fixed, percent
from core.presenting.subset import whom
from core.result import Value


def values(study: MigrationStudy) -> tuple[Value, ...]:
    sample, plan, counted, units = study.sample, study.plan, study.nouns.counted, study.nouns.units
    (at_least, households), (mean,), (share,) = study.request, study.mean.intervals, study.share.intervals
    among = whom(f"{households:,} {units}", study.subset)
    found = [
        Value("n", "Effective sample size" if sample.design else units.title, sample.effective_size, COUNT),
        Value("households", f"{units.title} counted", sample.households, COUNT),
        Value("mean", f"Mean {counted}, at least" if sample.is_censored else f"Mean {counted}", sample.mean),
        Value("mean_se", "Standard error of the mean", mean.se),
        Value("share_with_migrant", f"{units.title} with one or more", sample.share_with(1), PERCENT),
        Value("share_with_migrant_se", "Standard error of that share", share.se, percent(2)),
        Value("share_at_least", f"{units.title} with at least {at_least}", plan.share.value, PERCENT),
        Value("expected_migrants", f"{counted.title} in {among}", plan.migrants.value, COUNT),
    ]
    if sample.design:
        found += [
            Value("mean_deft", "Design effect (DEFT) of the mean", study.mean.defts[0], fixed(2)),
            Value("share_with_migrant_deft", "Design effect (DEFT) of the share", study.share.defts[0], fixed(2)),
        ]
    if comparison := study.comparison:
        for name, observed in (("means", comparison.means), ("shares", comparison.shares)):
            label = f"Test of equal {name} in the {kind(comparison)}s"
            found += [
                Value(f"{name}_wald", f"{label}, Wald χ²", observed.test.statistic),
                Value(f"{name}_p", f"{label}, p", observed.test.p, P_VALUE),
            ]
    for name, test in study.shape_tests.items():
        label = f"{MODELS[name].label} inside the gamma model"
        found += [
            Value(f"{name}_lr", f"{label}, χ²", test.statistic),
            Value(f"{name}_lr_p", f"{label}, p", test.p, P_VALUE),
        ]
    return tuple(found)
