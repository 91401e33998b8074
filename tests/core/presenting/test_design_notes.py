"""Designs that cannot be meant are warned of, and those that can are not."""

import numpy as np
import pytest

from core.presenting.design import design_notes
from core.project.keeping import suggested
from core.reading.opening import open_table
from core.registry import ANALYSES
from core.roles.deriving import dataset_from, derive
from core.survey.survey import Survey
from core.survey.variable import Variable
from core.tables.reader import read

DATA = ANALYSES["migration"].data
ROWS = np.arange(600)
VILLAGE, DISTRICT = ROWS // 20 + 1, ROWS // 120 + 1
RANDOM = np.random.default_rng(1)
WEALTH, SEX = RANDOM.integers(1, 6, 600), RANDOM.integers(1, 3, 600)
OWN_WEIGHT, VILLAGE_WEIGHT = RANDOM.uniform(0.5, 1.5, 600), RANDOM.uniform(0.5, 1.5, 31)[VILLAGE]
SHUFFLED = RANDOM.permutation(600)
UNEVEN = np.flatnonzero(RANDOM.random(600) < RANDOM.uniform(0.3, 1, 31)[VILLAGE])
AFRESH = (VILLAGE - 1) % 6 + 1


def warnings(rows=ROWS, keep="", **columns):
    columns = {"migrants": ROWS % 3, "at": ROWS, **columns}
    survey = Survey("s", tuple(Variable.of_numbers(name, values[rows]) for name, values in columns.items()))
    roles = {name: name for name in ("weight", "cluster", "stratum") if name in columns}
    records = derive(dataset_from(survey, DATA, {"column": "migrants", "keep": keep, **roles}), DATA).records
    found = [note for note in design_notes(records) if note.level == "warning"]
    assert len({note.code for note in found}) == len(found)
    return {note.code: note.text for note in found}


def scaled(rows, factor, weights=OWN_WEIGHT):
    return np.where(np.isin(ROWS, rows), factor * weights, weights)


@pytest.mark.parametrize(
    ("weight", "said"),
    [
        (scaled([6], 1e6), "Row 7 has over 99% of all the weight"),
        (scaled([6], 100, np.ones(600)), "Row 7 has 14% of all the weight"),
        (scaled([6, 99], 1e3, np.ones(600)), "Rows 7 and 100 have 77%"),
        (scaled(ROWS[::3], 1e3, np.ones(600)), "Rows 1, 4, 7, 10 and 196 more have over 99%"),
        (scaled(ROWS[20:40], 1e6, VILLAGE_WEIGHT), "Cluster “2” (from row 21) has over 99% of all the weight, and 3%"),
        (scaled(ROWS[20:60], 19, np.ones(600)), "Clusters “2” (from row 21) and “3” (from row 41) have 58%"),
    ],
)
def test_heavy_rows_and_clusters_are_named(weight, said):
    assert said in warnings(weight=weight, cluster=VILLAGE)["heavy_weight"]


def test_a_cluster_can_be_heavy_by_its_size_alone():
    assert "Cluster “11” (from row 201) has 67%" in warnings(cluster=np.minimum(VILLAGE, 11))["heavy_weight"]


def test_only_the_kept_rows_are_weighed():
    assert not warnings(weight=scaled([6], 1e6), keep="at > 6")
    assert not warnings(weight=scaled([6], 30, np.ones(600)))
    assert "Row 7 has 61%" in warnings(weight=scaled([6], 30, np.ones(600)), keep="at < 20")["heavy_weight"]


def test_weights_that_only_vary_widely_are_accepted():
    assert not warnings(weight=np.random.default_rng(2).lognormal(0, 1, 600), cluster=VILLAGE)
    assert not warnings(weight=np.where(DISTRICT > 3, 40, 1), cluster=VILLAGE, stratum=DISTRICT)


@pytest.mark.parametrize(
    "design",
    [
        {"stratum": WEALTH},
        {"stratum": SEX},
        {"stratum": SEX, "weight": SEX},
        {"stratum": WEALTH, "weight": OWN_WEIGHT, "rows": UNEVEN},
        {"stratum": WEALTH, "weight": VILLAGE_WEIGHT, "rows": SHUFFLED},
        {"stratum": np.where(ROWS == 50, 4, DISTRICT)},
    ],
)
def test_a_stratum_that_cuts_clusters_is_told_by_the_order_or_the_weights(design):
    assert list(warnings(cluster=VILLAGE, **design)) == ["stratum_cuts_clusters"]


def test_one_wrong_stratum_names_its_cluster():
    found = warnings(cluster=VILLAGE, stratum=np.where(ROWS == 50, 4, DISTRICT))
    assert "in “cluster”: “3”." in found["stratum_cuts_clusters"]


@pytest.mark.parametrize(
    "design",
    [
        {"cluster": VILLAGE, "stratum": WEALTH, "rows": SHUFFLED},
        {"cluster": VILLAGE, "stratum": SEX, "rows": np.lexsort((VILLAGE, SEX))},
        {"cluster": VILLAGE, "stratum": SEX, "rows": np.lexsort((SEX, VILLAGE))},
        {"cluster": VILLAGE, "stratum": ROWS % 20 // 10},
        {"cluster": AFRESH, "stratum": DISTRICT, "rows": UNEVEN},
    ],
)
def test_a_doubt_is_said_when_the_data_cannot_tell(design):
    assert list(warnings(**design)) == ["cluster_in_several_strata"]


@pytest.mark.parametrize(
    "design",
    [
        {"cluster": VILLAGE, "stratum": DISTRICT, "rows": SHUFFLED},
        {"cluster": AFRESH, "stratum": DISTRICT},
        {"cluster": AFRESH, "stratum": DISTRICT, "rows": SHUFFLED},
        {"cluster": AFRESH, "stratum": DISTRICT, "rows": UNEVEN, "weight": VILLAGE_WEIGHT},
        {"cluster": AFRESH, "stratum": DISTRICT, "rows": UNEVEN, "weight": DISTRICT},
        {"cluster": AFRESH, "stratum": DISTRICT, "rows": UNEVEN[UNEVEN < 560]},
        {"cluster": VILLAGE % 2, "stratum": ROWS // 40, "rows": SHUFFLED[:400], "weight": OWN_WEIGHT},
        {"cluster": np.where(VILLAGE == 30, 2, VILLAGE), "stratum": DISTRICT},
    ],
)
def test_cluster_numbers_may_start_again_in_each_stratum(design):
    assert not warnings(**design)


def test_a_swapped_cluster_and_stratum_are_the_only_warning():
    found = warnings(cluster=DISTRICT, stratum=VILLAGE)
    assert list(found) == ["design_swapped"]
    assert "Choose “stratum” as the cluster" in found["design_swapped"]


def test_a_cluster_column_that_numbers_the_rows_is_warned_of():
    assert list(warnings(cluster=ROWS)) == ["cluster_per_row"]
    assert list(warnings(cluster=ROWS, stratum=DISTRICT)) == ["cluster_per_row"]
    assert not warnings(cluster=ROWS // 2)


def test_few_clusters_are_said_once_for_the_design_or_for_the_kept_rows():
    assert not warnings(cluster=VILLAGE, keep="cluster <= 10")
    assert "only 9 clusters, of the 30" in warnings(cluster=VILLAGE, keep="cluster <= 9")["few_clusters"]
    assert "no intervals" in warnings(cluster=VILLAGE, keep="cluster = 1")["few_clusters"]
    assert "5 clusters and only 4 degrees" in warnings(cluster=DISTRICT)["few_clusters"]
    assert "only 2 clusters, of the 5" in warnings(cluster=DISTRICT, keep="cluster < 3")["few_clusters"]
    assert "12 clusters and only 6 degrees" in warnings(cluster=ROWS // 50, stratum=ROWS // 100)["few_clusters"]
    assert "1 stratum has only one" in warnings(cluster=VILLAGE, stratum=VILLAGE > 1)["lonely_stratum"]


@pytest.mark.parametrize("prefix", ["v", "hv"])
@pytest.mark.parametrize(("psu", "chosen"), [(None, "001"), ("", "001"), ("0", "001"), ("NA", "001"), ("7", "021")])
@pytest.mark.parametrize("spare", [0, 300])
def test_a_dhs_file_with_no_sampling_unit_uses_its_cluster_number(tmp_path, prefix, psu, chosen, spare):
    cells = {f"{prefix}005": "1000000", **{f"s{at}": "1" for at in range(spare)}}
    if psu is not None:
        cells[f"{prefix}021"] = psu
    lines = [",".join([str(row % 3), str(row // 4 + 1), *cells.values()]) for row in range(60)]
    path = tmp_path / "dhs.csv"
    path.write_text("\n".join([",".join(["migrants", f"{prefix}001", *cells]), *lines]))
    dataset = read(path, DATA, {"column": "migrants", "layout": "records"})
    assert f"cluster “{prefix}{chosen}”" in {note.code: note.text for note in dataset.notes}["design_offered"]
    assert prefix + chosen in dataset.survey.names
    assert prefix + chosen in suggested(open_table(path, {}).preview)
