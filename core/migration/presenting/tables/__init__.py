"""The result tables, each laid out from a MigrationStudy."""
