"""The types that a question can have."""

from core.survey.variable import Kind

SEVERAL = "several"
TYPES = {
    "whole": "Whole number",
    "decimal": "Decimal",
    "category": "Category",
    SEVERAL: "Several answers",
    "text": "Text",
    "date": "Date",
    "month": "Month and year",
}
KINDS: dict[str, Kind] = {
    "whole": "number",
    "decimal": "number",
    SEVERAL: "text",
    "text": "text",
    "date": "date",
    "month": "month",
}
"""How each type is stored. A category's codes may be numbers or text."""
