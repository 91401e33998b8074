"""What every analysis says about the sample design."""

from collections.abc import Iterator

import numpy as np

from core.notation.formats import COUNT, GENERAL, counted, listed, percent
from core.problems import quoted
from core.records import Records
from core.result import Note
from core.stats.design import Design, Indices
from core.stats.design_checks import Nesting, heavy, nesting, shared_numbers
from core.stats.support import FEW_CLUSTERS
from core.survey.variable import Variable

SIMPLE_SAMPLE = Note("info", "simple_sample", "Errors and tests assume a simple random sample.")

_MOST_NAMED = 4
_MANY_WEIGHTLESS = 0.05  # of the rows
_UNEQUAL = 1.01  # the largest sampling fraction over the least, above which the strata need weights
_ALONE = 0.95  # clusters for each row, above which the column seems to number the rows
_CHOOSE_CLUSTERS = "Check that the cluster column holds the sampling units, such as villages or census blocks."


def design_notes(records: Records | None) -> list[Note]:
    """One line on the design that is used, and then what is wrong with it."""
    if records is None or records.design.is_simple:
        return [SIMPLE_SAMPLE]
    # Columns in the wrong roles also leave lonely strata and few clusters, which would only hide the cause.
    wrong_columns = list(_wrong_columns(records))
    if any(note.code == "design_swapped" for note in wrong_columns):
        return [_in_use(records), *wrong_columns]
    return [
        _in_use(records),
        *_finite_population(records),
        *_doubtful_weights(records),
        *_heavy_weights(records),
        *wrong_columns,
        *_lonely_strata(records.design),
        *_few_clusters(records),
    ]


def _in_use(records: Records) -> Note:
    design, parts = records.design, {}
    if design.weighted:
        parts["weight"] = "weights"
    if design.clustered:
        parts["cluster"] = counted(len(design.strata), "cluster", "clusters")
    if design.stratified:
        parts["stratum"] = counted(len(design.stratum_sizes), "stratum", "strata")
    used = [f"{part} ({_column(records, role).name})" for role, part in parts.items()]
    if design.corrected:
        used.append(f"a finite population ({records.settings['fpc']})")
    text = f"Errors and tests allow for the design: {listed(used)}."
    if not design.clustered:
        text += " If the sample was drawn in clusters, choose their column too, or the errors will be too small."
    return Note("info", "design", text)


def _finite_population(records: Records) -> Iterator[Note]:
    design = records.design
    if design.fractions is None:
        return
    units = "clusters" if design.clustered else "rows"
    fractions = design.fractions[np.unique(design.strata[design.clusters[records.kept]])]
    least, most = _fraction(fractions.min()), _fraction(fractions.max())
    span = least if least == most else f"from {least} to {most}"
    whose = "each stratum's" if len(fractions) > 1 else "the population's"
    text = f"The finite-population correction is in use: the sample has {span} of {whose} {units}."
    if len(design.stratum_sizes) > 1 and not records.variables["fpc"]:
        text += f" The number {records.settings['fpc']} is taken for each stratum, and not for all of them together."
    if design.clustered:
        text += " It suits only clusters that were enumerated in full, and otherwise makes the errors too small."
    yield Note("info", "fpc", f"{text} Errors and tests are about this population alone.")
    if not design.weighted and fractions.max() > _UNEQUAL * fractions.min():
        text = (
            f"The strata were sampled at different rates, {span}, and no weight is chosen, so estimates may be "
            f"biased. Choose a weight. It is usually the stratum's {units} in the population, divided by those in "
            "the sample."
        )
        yield Note("warning", "fpc_without_weight", text)
    if (whole := int(np.count_nonzero(fractions == 1))) == len(fractions):
        text = (
            f"All the population's {units} are in the sample, so there is no sampling error, and no test of "
            "differences. Any error that is still shown comes from the choice of a model. To generalise beyond this "
            "population, choose no finite population."
        )
        yield Note("warning", "whole_population", text)
    elif whole:
        text = (
            f"{counted(whole, 'stratum has', 'strata have')} all the population's {units} in the sample, and so no "
            "sampling error. A group that lies wholly there has no interval, and is left out of tests between groups."
        )
        yield Note("info", "whole_stratum", text)


def _fraction(fraction: float) -> str:
    if fraction < 0.001 or 0.999 < fraction < 1:
        return "under 0.1%" if fraction < 0.001 else "over 99.9%"
    return percent(1)(fraction).replace(".0%", "%")


def _doubtful_weights(records: Records) -> Iterator[Note]:
    if not records.design.weighted:
        return
    column, used = _column(records, "weight"), int(records.kept.sum())
    if any(column in variables for role, variables in records.variables.items() if role != "weight"):
        text = f"{quoted(column.name)} is the weight, and has another role too. Check that it is the sampling weight."
        yield Note("warning", "weight_has_two_roles", text)
    if weightless := int(np.count_nonzero(records.design.weights[records.kept] == 0)):
        text = (
            f"Rows with a weight of 0 do not count in any estimate: {COUNT(weightless)} of {COUNT(used)}. "
            f"Check that {quoted(column.name)} is the sampling weight."
        )
        yield Note("warning" if weightless > _MANY_WEIGHTLESS * used else "info", "zero_weights", text)


def _heavy_weights(records: Records) -> Iterator[Note]:
    """Rows are named, unless they make up whole clusters."""
    design = records.design
    weights = np.where(records.kept, design.weights, 0)
    rows = heavy(weights)
    if not design.clustered:
        if rows.size:
            yield _heavy_rows(records, rows)
        return
    totals = design.totals(records.kept)[:, 0]
    of_rows = np.unique(design.clusters[rows])
    if not rows.size:
        if (clusters := heavy(totals)).size:
            yield _heavy_clusters(records, clusters)
    elif len(of_rows) < len(rows) == np.count_nonzero(weights[np.isin(design.clusters, of_rows)]):
        yield _heavy_clusters(records, of_rows[np.argsort(-totals[of_rows], kind="stable")])
    else:
        yield _heavy_rows(records, rows)


def _heavy_rows(records: Records, rows: Indices) -> Note:
    weights, column = records.design.weights, _column(records, "weight")
    kept = weights[records.kept]
    share, usual = _share(weights[rows].sum() / kept.sum()), GENERAL(np.quantile(kept[kept > 0], 0.5, method="lower"))
    named = _some([str(records.survey.row_number(row)) for row in rows[:_MOST_NAMED]], len(rows))
    if len(rows) == 1:
        text = f"Row {named} has {share} of all the weight, so the results depend too much on it."
    else:
        text = f"Rows {named} have {share} of all the weight, so the results depend too much on them."
    sizes = f"The largest value of {quoted(column.name)} is {column.text(rows[0])}, and a usual one is {usual}."
    return Note("warning", "heavy_weight", f"{text} {sizes} Check for a lost decimal point.")


def _heavy_clusters(records: Records, clusters: Indices) -> Note:
    design, kept = records.design, records.kept
    inside = kept & np.isin(design.clusters, clusters)
    share = _share(design.weights[inside].sum() / design.weights[kept].sum())
    firsts = [int(np.argmax(kept & (design.clusters == cluster))) for cluster in clusters[:_MOST_NAMED]]
    column = _column(records, "cluster")
    names = [f"{quoted(column.text(row))} (from row {records.survey.row_number(row)})" for row in firsts]
    named = _some(names, len(clusters))
    rows = _share(inside.sum() / kept.sum())
    if len(clusters) == 1:
        text = f"Cluster {named} has {share} of all the weight, and {rows} of the rows."
    else:
        text = f"Clusters {named} have {share} of all the weight, and {rows} of the rows."
    advice = "Check the weights and the cluster numbers." if design.weighted else "Check the cluster numbers."
    return Note(
        "warning",
        "heavy_weight",
        f"{text} The results depend too much on {'it' if len(clusters) == 1 else 'them'}. {advice}",
    )


def _wrong_columns(records: Records) -> Iterator[Note]:
    design = records.design
    if not design.clustered:
        return
    cluster = _column(records, "cluster")
    if design.stratified and (note := _not_nested(records)):
        yield note
    elif len(design.strata) > max(_ALONE * np.count_nonzero(~cluster.absent), FEW_CLUSTERS):
        text = (
            f"Nearly every row has its own value of {quoted(cluster.name)}, so the errors allow for no clustering. "
            f"{_CHOOSE_CLUSTERS} If the rows were drawn one by one, choose no cluster."
        )
        yield Note("warning", "cluster_per_row", text)


def _not_nested(records: Records) -> Note | None:
    cluster, stratum = _column(records, "cluster"), _column(records, "stratum")
    placed = ~(cluster.absent | stratum.absent)
    clusters, strata = cluster.codes[placed], stratum.codes[placed]
    if np.count_nonzero(np.bincount(clusters)) == len(records.design.strata):  # no number is in two strata
        return None
    found = nesting(clusters, strata, records.design.weights[placed])
    if found is Nesting.NESTED:
        return None
    if found is Nesting.SWAPPED:
        text = (
            f"The cluster and the stratum seem to be swapped, so do not use these errors and tests. Choose "
            f"{quoted(stratum.name)} as the cluster and {quoted(cluster.name)} as the stratum."
        )
        return Note("warning", "design_swapped", text)
    shared = shared_numbers(clusters, strata)
    named = _some([quoted(cluster.level_text(code)) for code in shared[:_MOST_NAMED]], len(shared))
    if found is Nesting.CUT:
        text = (
            f"The stratum {quoted(stratum.name)} cuts through the clusters in {quoted(cluster.name)}: {named}. Each "
            "piece counts as a cluster, so the errors may be much too small. A cluster must lie in one stratum. "
            "Fix the stratum, or choose none."
        )
        return Note("warning", "stratum_cuts_clusters", text)
    text = (
        f"These values of {quoted(cluster.name)} are in more than one stratum of {quoted(stratum.name)}: {named}. "
        "They count as different clusters, which is right if the numbers start again in each stratum. If they are "
        "the same clusters, the errors may be much too small: fix the stratum, or choose none."
    )
    return Note("warning", "cluster_in_several_strata", text)


def _lonely_strata(design: Design) -> Iterator[Note]:
    if lonely := design.lonely_strata:
        text = (
            f"{counted(lonely, 'stratum has', 'strata have')} only one cluster, so the variation within cannot be "
            "measured. Each such cluster is compared with the whole sample, which tends to make intervals wider."
        )
        yield Note("warning", "lonely_stratum", text)


def _few_clusters(records: Records) -> Iterator[Note]:
    """One warning, whether the design has few clusters or only the kept rows do."""
    design = records.design
    if not design.clustered:
        return
    support = design.within(np.flatnonzero(records.kept)).support
    if support.freedom >= FEW_CLUSTERS - 1 or support.is_census:
        return
    clusters = counted(int(support.clusters), "cluster", "clusters")
    if design.uncorrected.within(np.flatnonzero(records.kept)).support.freedom >= FEW_CLUSTERS - 1:
        freedom = counted(int(support.freedom), "degree", "degrees")
        cause = f"Outside the strata that are wholly in the sample, the clusters give only {freedom} of freedom."
        advice = "Sample more clusters there if you can."
    elif design.freedom < FEW_CLUSTERS - 1 and support.freedom == design.freedom:
        cause = (
            f"The design has {counted(len(design.strata), 'cluster', 'clusters')} and only "
            f"{counted(design.freedom, 'degree', 'degrees')} of freedom."
        )
        too_many_strata = len(design.strata) >= FEW_CLUSTERS
        advice = (
            "Check the stratum column. Each stratum needs several clusters." if too_many_strata else _CHOOSE_CLUSTERS
        )
    else:
        cause = f"The rows that are used lie in only {clusters}, of the {COUNT(len(design.strata))} in the design."
        advice = "Use rows from more clusters if you can."
    outcome = (
        "So intervals and tests are only approximate." if support.freedom else "So there are no intervals or tests."
    )
    yield Note("warning", "few_clusters", f"{cause} {outcome} {advice}")


def _column(records: Records, role: str) -> Variable:
    return records.variables[role][0]


def _share(share: float) -> str:
    if share > 0.99:
        return "over 99%"
    return "under 1%" if share < 0.01 else percent(0)(share)


def _some(names: list[str], count: int) -> str:
    """The first few of `count` names."""
    return listed([*names, f"{COUNT(count - len(names))} more"] if count > len(names) else names)
