"""How people write numbers, dates, classes and missing values."""
