"""Run lint, types, layers and tests, installing what they need. Arguments go to pytest."""

import os
import subprocess
import sys

import environment
import system_libraries


def main(pytest_arguments: list[str]) -> int:
    environment.prepare("test")
    system_libraries.ensure(system_libraries.FOR_DRAWING)
    checks = {
        "lint": ["-m", "ruff", "check", "."],
        "format": ["-m", "ruff", "format", "--check", "."],
        "types": ["-m", "mypy"],
        "layers": ["-c", "from importlinter.cli import lint_imports_command; lint_imports_command()"],
        "tests": ["-m", "pytest", "-q", "--numprocesses=auto", "--maxprocesses=4", *pytest_arguments],
    }
    failed = [name for name, arguments in checks.items() if not _passes(name, arguments)]
    if failed:
        print(f"Failed: {', '.join(failed)}", file=sys.stderr)
    return bool(failed)


def _passes(name: str, arguments: list[str]) -> bool:
    print(f"== {name}", flush=True)
    settings = {**os.environ, "PYTHONUTF8": "1"}
    return subprocess.run([str(environment.PYTHON), *arguments], cwd=environment.ROOT, env=settings).returncode == 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
