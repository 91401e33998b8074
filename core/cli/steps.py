"""The flags that apply a form, make households, link files and compute variables."""

import argparse
from pathlib import Path

from core.problems import InputError, quoted
from core.tables.preparing import Steps
from core.xlsform.form import Form, read_form

_FLAGS = {
    "--collapse": ("NAME=KEYS", "FILE is a roster: analyse its households, with the roster linked as NAME"),
    "--link": ("NAME=FILE", "link another file, such as members, births or households"),
    "--link-by": ("NAME=KEYS", "that link's identifiers: HH1,HH2, or cluster=HH1,household=HH2 with FILE's first"),
    "--compute": ("NAME=FORMULA", 'add a variable, such as "adults = count(members, age >= 15)"'),
}


def add_flags(parser: argparse.ArgumentParser) -> None:
    add_form_flags(parser)
    for flag, (form, help) in _FLAGS.items():
        parser.add_argument(flag, action="append", default=[], metavar=form, help=help)


def add_form_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--form", action="append", default=[], type=Path, help="the XLSForm of FILE, for its labels, types and rules")
    add("--language", default="", metavar="NAME", help="of the form's labels, if not its default one")


def form_of(given: argparse.Namespace) -> Form | None:
    """Raises InputError."""
    if len(set(given.form)) > 1:
        raise InputError("--form names several forms, and an export has only one. Give its latest version.")
    if given.language and not given.form:
        raise InputError("--language belongs to a form. Add --form FORM.")
    return read_form(given.form[0], given.language) if given.form else None


def steps_of(given: argparse.Namespace) -> Steps:
    """Raises InputError."""
    links, keys = _named("--link", given.link), _named("--link-by", given.link_by)
    spellings = {name.casefold(): name for name, _ in links}
    by_link: dict[str, str] = {}
    for name, text in keys:
        if (link := spellings.get(name.casefold())) is None:
            raise InputError(f"--link-by {quoted(name)} belongs to no link. Add --link {name}=FILE.")
        if by_link.setdefault(link, text) != text:
            raise InputError(f"--link-by {quoted(name)} is given twice. Give its identifiers once, with commas.")
    return Steps(
        _named("--collapse", given.collapse), links, _named("--compute", given.compute), by_link, form_of(given)
    )


def _named(flag: str, assignments: list[str]) -> tuple[tuple[str, str], ...]:
    found = []
    for assignment in assignments:
        name, _, text = map(str.strip, assignment.partition("="))
        if not name or not text:
            raise InputError(f"{flag} {quoted(assignment)} is not complete. Write {flag} {_FLAGS[flag][0]}.")
        found.append((name, text))
    return tuple(found)
