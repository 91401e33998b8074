import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from core.cli import run as cli
from core.export.report import BRIEF, EVERYTHING
from core.project import file as project_file
from core.project.results import analyse
from core.project.state import new_project
from core.registry import ANALYSES
from core.roles.settings import import_options

MAIN = Path(__file__).parents[2] / "main.py"


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run in a folder that holds two tables, and give the status and what was printed."""
    monkeypatch.chdir(tmp_path)
    Path("north.csv").write_text("migrants,households\n0,100\n1,20\n2,5\n")
    Path("list.csv").write_text("age,kids,rooms\n30,0,2\n41,1,2\n30,x,3\n")

    def run(line, write_report=None):
        try:
            status = cli.run(line.split(), write_report)
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize("name", ANALYSES)
def test_each_example_as_json_and_as_text(name, run):
    result = ANALYSES[name]()
    status, out, err = run(f"{name} --json")
    assert (status, strict_json(out), err) == (0, result.to_json(), "")
    status, out, err = run(name)
    assert (status, err) == (0, "")
    assert out.split()[:8] == result.finding.split()[:8]
    assert all(f"{table.title}. " in out for table in result.tables if table.in_report)


@pytest.mark.parametrize("name", ANALYSES)
def test_help_lists_every_option(name, run):
    status, out, _ = run(f"{name} --help")
    assert status == 0
    assert all(
        f"\n  {option} " in out for option in [*ANALYSES[name].all_options, *import_options(ANALYSES[name].data)]
    )


def test_options_and_import_settings_go_together_in_any_order(run):
    _, out, _ = run("migration --set models=poisson north.csv --json --set missing=2")
    result = strict_json(out)
    assert (result["values"]["n"], result["values"]["mean"]) == (120, pytest.approx(20 / 120))
    assert [row["model"] for row in result["tables"]["models"]] == ["poisson"]
    assert "excluded" in [note["code"] for note in result["notes"]]


def test_a_file_can_be_compared(run):
    Path("south.csv").write_text("0,50\n1,30\n2,20\n")
    _, out, _ = run("migration north.csv --compare south.csv --set models=poisson --json")
    assert strict_json(out)["tables"]["homogeneity"][0]["df"] == 1


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("census", "invalid choice"),
        ("migration --colour", "unrecognized"),
        ("migration lost.csv", "no such file"),
        ("migration north.csv --set bootstrap", "NAME=VALUE"),
        ("migration north.csv --set colour=red", "no option “colour”"),
        ("migration north.csv --set bootstrap=-1", "(bootstrap)"),
        ("migration --set column=x", "how to read"),
        ("migration --dataset Atlantis", "no data set “Atlantis”"),
        ("migration list.csv", "“age”, “kids” or “rooms”. Use --set column="),
        ("migration list.csv --set column=kids", "Row 4, column “kids”"),
        ("campaign --compare north.csv", "Row 2"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(line, said, run):
    status, out, err = run(f"{line} --json")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert said in err


def test_a_fault_that_shows_across_rows_names_the_files_row(run):
    Path("twice.csv").write_text("Title\n\nmigrants,households\n0,100\n1,20\n\n1,5\n")
    assert "Row 7" in run("migration twice.csv")[2]


def test_a_saved_project_gives_the_windows_numbers(run):
    project, analysis = dict(new_project()), ANALYSES["sterilization"]
    state = project["sterilization"].with_option("horizon", "3").pinning("Soon").with_option("horizon", "7,5")
    project["sterilization"] = replace(state, current=len(state.datasets) - 1)
    project_file.save(project, Path("plan.popdesk"))
    assert strict_json(run("sterilization plan.popdesk --json")[1]) == (
        analyse(analysis, project["sterilization"]).result.to_json()
    )
    assert strict_json(run("sterilization plan.popdesk --set horizon=9 --json")[1]) == (
        analyse(analysis, project["sterilization"].with_option("horizon", "9")).result.to_json()
    )


def test_a_report_is_asked_for_with_its_paper(run):
    asked = []
    run("fertility --report out.pdf --paper letter", lambda *given: asked.append(given))
    [(report, path)] = asked
    assert (report.chapters[0].analysis.name, path, report.paper) == ("fertility", Path("out.pdf"), "letter")
    assert report.sections == EVERYTHING


@pytest.mark.parametrize(("flag", "sections"), [("--brief", BRIEF), ("--sections data,finding", ("finding", "data"))])
def test_a_report_takes_a_title_an_author_and_sections(run, flag, sections):
    asked = []
    run(f"fertility --report out.docx --title Births --author Jha {flag}", lambda report, _: asked.append(report))
    assert [(report.title, report.author, report.sections) for report in asked] == [("Births", "Jha", sections)]


@pytest.mark.parametrize(("flags", "mend"), [("--brief", "add --report"), ("--report a.pdf --sections x", "finding, ")])
def test_a_wrong_choice_for_a_report_says_what_to_do(run, flags, mend):
    status, _, err = run(f"fertility {flags}")
    assert status == 2
    assert mend in err


def test_a_fault_of_our_own_is_logged_and_not_shown(run, tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    status, out, err = run("fertility --report out.pdf", lambda *_: 1 / 0)
    assert (status, out) == (1, "")
    assert "ZeroDivisionError" in Path("popdesk-errors.log").read_text(encoding="utf-8")
    assert "ZeroDivisionError" not in err


def test_ctrl_c_stops_quietly(run):
    def interrupted(*_):
        raise KeyboardInterrupt

    assert run("fertility --report out.pdf", interrupted) == (130, "", "")


def test_the_real_command_loads_no_qt_and_no_pandas(tmp_path):
    (tmp_path / "north.csv").write_text("0,100\n1,20\n2,5\n")
    command = [sys.executable, "-X", "importtime", MAIN, "run", "migration", tmp_path / "north.csv", "--json"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}
    assert strict_json(done.stdout)["values"]["n"] == 125
    assert "numpy" in loaded
    assert not loaded & {"PySide6", "pyqtgraph", "ui", "pandas"}


def test_the_real_command_exits_with_2(tmp_path):
    (tmp_path / "bad.csv").write_text("0,100\n1,2O\n")
    command = [sys.executable, MAIN, "run", "migration", tmp_path / "bad.csv"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("popdesk: Row 2, column B: “2O”")
