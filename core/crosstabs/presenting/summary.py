"""The method in words, for a report."""

from core.crosstabs.options import COLUMN_PERCENT, MEAN, MEDIAN, PERCENT, TOTAL
from core.crosstabs.study import TablesStudy

_SHARES = (
    "A percentage's 95% interval is on the logit scale. At 0% or 100% it is Clopper and Pearson's, on the effective "
    "sample size."
)
_INTERVALS = {
    PERCENT: _SHARES,
    COLUMN_PERCENT: _SHARES,
    MEAN: "A mean's 95% interval uses Student's t.",
    TOTAL: "A total's 95% interval uses Student's t.",
    MEDIAN: "A median is the least value at which the weighted share reaches one half. Its interval is Woodruff's.",
}


def summary(study: TablesStudy) -> str:
    outcomes = [each.outcome for each in study.tabulations]
    sentences = ["Standard errors are by Taylor linearisation, with each row as a domain of the whole sample."]
    sentences += dict.fromkeys(_INTERVALS[outcome.statistic] for outcome in outcomes)
    if study.blocks and not all(outcome.is_number for outcome in outcomes):
        sentences.append("Categories are compared by Rao and Scott's second-order F test.")
    if study.blocks and any(outcome.statistic == MEAN for outcome in outcomes):
        sentences.append("Means are compared by Wald's F test.")
    if sum(len(panel.tests) for panel in study.tabulations[0].panels) > 1:
        sentences.append("The finding allows for the number of tests by Bonferroni's rule.")
    return " ".join(sentences)
