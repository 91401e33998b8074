"""The licence texts of whatever was bundled, taken from the installed copies so that they cannot go stale."""

import json
import platform
import re
import shutil
import sys
import sysconfig
from collections.abc import Iterable, Sequence
from importlib import metadata
from pathlib import Path, PurePath

from bundling import linux, product
from bundling.contents import Entry

_PLACE = "resources/licences"  # where the About box looks
_QT = {"pyside6_essentials", "shiboken6"}  # their wheels carry no text, so it is kept in resources/licences


def collect(bundled: Sequence[Entry], work: Path) -> list[Entry]:
    texts = {f"Python {platform.python_version()}": _python_licence()}
    for package in map(metadata.distribution, sorted({"pyinstaller", *_packages(bundled)} - _QT)):
        texts[f"{package.name} {package.version}"] = package_licence(package)
    for library in {PurePath(place).name for place, _, _ in bundled} & linux.CARRIED.keys():
        texts[linux.CARRIED[library]] = _system_licence(linux.CARRIED[library])
    folder = work / "licences"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for name, text in texts.items():
        (folder / f"{name}.txt").write_text(text, encoding="utf-8")
    return [(str(Path(_PLACE, file.name)), str(file), "DATA") for file in product.files(folder)]


def package_licence(package: metadata.Distribution) -> str:
    own = [file for file in package.files or () if file.parts[0].endswith(".dist-info")]
    licences = [file for file in own if re.match("LICEN[CS]E|COPYING|NOTICE", file.name, re.IGNORECASE)]
    if not licences:
        raise SystemExit(f"{package.name} is in the bundle, but has no licence text to go with it.")
    licences.sort(key=lambda file: len(file.parts))
    texts = [f"== {'/'.join(file.parts[1:])}\n\n{file.read_text('utf-8')}" for file in licences]
    texts += [_components(file.read_text("utf-8")) for file in own if file.name.endswith(".cyclonedx.json")]
    return "\n\n".join(texts)


def _packages(bundled: Iterable[Entry]) -> set[str]:
    owners = metadata.packages_distributions()
    modules = {PurePath(place).parts[0].partition(".")[0] for place, _, _ in bundled}
    return {owner.lower() for module in modules for owner in owners.get(module, ())} - {"popdesk"}


def _components(bill_of_materials: str) -> str:
    lines = [
        f"{part['name']} {part['version']}: {', '.join(each.get('expression', '') for each in part['licenses'])}"
        for part in json.loads(bill_of_materials).get("components", ())
        if "licenses" in part
    ]
    return "\n".join(["== Built with\n", *lines])


def _python_licence() -> str:
    return _first_text(
        "Python", [Path(folder, "LICENSE.txt") for folder in (sysconfig.get_path("stdlib"), sys.base_prefix)]
    )


def _system_licence(package: str) -> str:
    return _first_text(package, [Path("/usr/share/doc", package, "copyright")])


def _first_text(name: str, places: Sequence[Path]) -> str:
    for place in places:
        if place.exists():
            return place.read_text(encoding="utf-8")
    raise SystemExit(f"{name} is in the bundle, but its licence is not at {' or '.join(map(str, places))}.")
