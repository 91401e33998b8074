"""The roles that every list of records can take: its group and its sample design."""

from core.columns import Column
from core.dataformat import Field
from core.notation.numbers import Range

SECTION = "Design"

GROUP = Field(
    "group",
    Column("group", "Group", "The village, district or other group that the row belongs to."),
    optional=True,
    grouping=True,
)
WEIGHT = Field(
    "weight",
    Column("weight", "Survey weight", "Each row's sampling weight.", Range(least=0, most=1e15)),
    optional=True,
    summed=True,
    section=SECTION,
)
CLUSTER = Field(
    "cluster",
    Column("cluster", "Cluster", "The primary sampling unit, such as a village or a census block."),
    optional=True,
    section=SECTION,
)
STRATUM = Field(
    "stratum",
    Column("stratum", "Stratum", "The part of the population within which clusters were drawn."),
    optional=True,
    section=SECTION,
)
DESIGN = (WEIGHT, CLUSTER, STRATUM)
