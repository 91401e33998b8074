"""The Data tab: the project's surveys, as a sheet of rows and a list of variables."""
