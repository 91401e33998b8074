"""Running R on the same survey."""

import csv
import shutil
import subprocess
import tempfile
from pathlib import Path

from core.survey.survey import Survey


def in_r(package: str, script: Path, survey: Survey, *arguments: str) -> list[float]:
    """The numbers that the script prints, given the survey as a CSV file. Empty if R lacks the package."""
    loading = ["Rscript", "-e", f"library({package})"]
    if not shutil.which("Rscript") or subprocess.run(loading, capture_output=True).returncode:
        print(f"R with {package} is not installed (Debian: r-cran-{package}), so nothing is compared with it.")
        return []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "survey.csv")
        with path.open("w", newline="", encoding="utf-8") as file:
            rows = ([variable.text(row) for variable in survey.variables] for row in range(survey.size))
            csv.writer(file).writerows([survey.names, *rows])
        command = ["Rscript", str(script), str(path), *arguments]
        return list(map(float, subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.split()))
