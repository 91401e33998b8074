"""What every command does alike: its refusals, its printing and its exit status."""

import argparse
import errno
import io
import json
import os
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from core.export.text import result_text
from core.problems import InputError
from core.result import Result
from core.system.faults import log_fault
from core.system.files import file_error

BAD_INPUT = 2


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"popdesk: {message}. See {self.prog} --help.\n")


def use_utf8() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a pipe on Windows would otherwise have no Greek
            stream.reconfigure(encoding="utf-8", errors="replace")


def print_result(work: Callable[[], Result], hint: Callable[[InputError], str], *, as_json: bool) -> int:
    """Returns the exit status. `hint` follows the message of a refusal."""
    try:
        with warnings.catch_warnings(action="ignore"):
            result = work()
        _print(json.dumps(result.to_json(), indent=1, allow_nan=False) if as_json else result_text(result))
    except InputError as error:
        print(f"popdesk: {error}{hint(error)}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        print(f"popdesk: {log_fault(error, Path.home() / 'popdesk-errors.log')}", file=sys.stderr)
        return 1
    return 0


def _print(text: str) -> None:
    try:
        print(text, flush=True)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python would try again as it exits
        # A reader such as head has had enough, which Windows reports as an invalid argument.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise file_error("write", Path("standard output"), error) from error
