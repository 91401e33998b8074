"""What every analysis says about the sample design."""

from core.notation.formats import listed
from core.records import Records
from core.result import Note
from core.stats.design import Design

FEW_CLUSTERS = 15  # with fewer, linearised errors are unsteady and tend to be too small

SIMPLE_SAMPLE = Note("info", "simple_sample", "Errors and tests assume a simple random sample.")


def design_notes(records: Records | None) -> list[Note]:
    """One line on the design that is used, and then what is wrong with it."""
    if records is None or records.design.is_simple:
        return [SIMPLE_SAMPLE]
    design = records.design
    names = {role: f" ({variables[0].name})" for role, variables in records.variables.items() if variables}
    parts = {
        "weight": "weights" * design.weighted,
        "cluster": _counted(len(design.strata), "cluster", "clusters") * design.clustered,
        "stratum": _counted(len(design.stratum_sizes), "stratum", "strata") * design.stratified,
    }
    used = listed([part + names.get(role, "") for role, part in parts.items() if part])
    text = f"Errors and tests allow for the design: {used}."
    if not design.clustered:
        text += " If the sample was drawn in clusters, choose their column too, or the errors will be too small."
    return [Note("info", "design", text), *design_warnings(design)]


def design_warnings(design: Design) -> list[Note]:
    notes = []
    if lonely := design.lonely_strata:
        text = (
            f"{_counted(lonely, 'stratum has', 'strata have')} only one cluster, so the variation within cannot be "
            "measured. Each such cluster is compared with the whole sample, which errs towards wider intervals."
        )
        notes.append(Note("warning", "lonely_stratum", text))
    if design.clustered and design.freedom < FEW_CLUSTERS:
        outcome = "so intervals and tests are only rough" if design.freedom else "so there are no intervals or tests"
        text = (
            f"The design has only {_counted(len(design.strata), 'cluster', 'clusters')} and "
            f"{_counted(design.freedom, 'degree', 'degrees')} of freedom, {outcome}. Check that the cluster column "
            "holds the sampling units, such as villages or census blocks."
        )
        notes.append(Note("warning", "few_clusters", text))
    return notes


def _counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"
