"""The sentences, values, tables and figures of the analysis."""
