"""The named values. They are for programs, since the table shows them all."""

from core.crosstabs.study import TablesStudy
from core.result import Value


def values(study: TablesStudy) -> tuple[Value, ...]:
    answering = study.tabulations[0].answering
    return (
        Value("n", "Records with an answer to the first outcome", answering.records, hidden=True),
        Value("weighted_n", "Their weighted number", answering.weight, hidden=True),
    )
