"""What the user may set."""

from core.options import ChoiceOption, FlagOption, TextOption

AUTOMATIC, PERCENT, COLUMN_PERCENT, MEAN, TOTAL, MEDIAN = (
    "automatic",
    "percent",
    "column_percent",
    "mean",
    "total",
    "median",
)

STATISTIC = ChoiceOption(
    "statistic",
    "Statistic",
    "What each cell shows. Unless you choose, categories give percentages of the row, and numbers give a mean.",
    {
        AUTOMATIC: "Percent or mean",
        PERCENT: "Percent of the row",
        COLUMN_PERCENT: "Percent of the column",
        MEAN: "Mean",
        TOTAL: "Total",
        MEDIAN: "Median",
    },
    of_data=True,
)
RECORDS = TextOption(
    "records",
    "The records are",
    "What is counted, in the plural. The table and the finding use this word.",
    "households",
    of_data=True,
)
INTERVALS = FlagOption("intervals", "Show 95% intervals", "Put each number's 95% limits beside it.", default=False)
