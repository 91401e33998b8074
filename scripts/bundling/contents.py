"""What goes into the bundle, and what stays out."""

import re
from collections.abc import Iterable
from pathlib import PurePath

from bundling import product
from environment import ROOT

Entry = tuple[str, str, str]
"""PyInstaller's record of a file: its place in the bundle, its source and its kind."""

# Loaded in ways that PyInstaller cannot follow: through scipy's lazy attributes, or from compiled code.
HIDDEN_MODULES = ["scipy.linalg", "scipy.special", "narwhals.stable.v2"]
# It finds its templates at docx/parts/../templates, so docx/parts must be a real folder.
KEPT_AS_FILES = {"docx": "pyc"}

_QT_MODULES = {"Core", "Gui", "Widgets", "PrintSupport", "Svg", "OpenGL", "OpenGLWidgets"}  # pyqtgraph imports OpenGL
_QT_LIBRARIES = {*_QT_MODULES, "DBus", "XcbQpa", "WaylandClient"}
_UNUSED_SCIPY = "cluster constants fft integrate interpolate io ndimage optimize signal sparse spatial stats"

UNUSED_MODULES = [
    *(f"scipy.{name}" for name in _UNUSED_SCIPY.split()),
    *(f"PySide6.Qt{name}" for name in ("DBus", "Network", "SvgWidgets", "Test", "UiTools")),
    # Development's packages share the environment, and the libraries import them if they can.
    *("pandas", "pytest", "hypothesis", "mypy", "rich", "pygments", "setuptools", "yaml"),
    # Parts of Python that would each bring a system library.
    *("ssl", "_hashlib", "_bz2", "_lzma", "_uuid", "sqlite3", "readline", "curses", "tkinter"),
]

_EVERYWHERE = ("platforms/qoffscreen", "iconengines/qsvgicon", "imageformats/qsvg")
QT_PLUGINS = {
    "linux": (
        *_EVERYWHERE,
        "platforms/qxcb",
        "platforms/qwayland",
        "wayland-shell-integration/xdg-shell",
        "wayland-decoration-client/adwaita",
        "wayland-decoration-client/bradient",
        "platforminputcontexts/composeplatforminputcontextplugin",  # accents typed with dead keys
        "platforminputcontexts/ibusplatforminputcontextplugin",
        "platformthemes/qgtk3",  # the desktop's dark mode and file dialogs
        "platformthemes/qxdgdesktopportal",
        "printsupport/cupsprintersupport",
    ),
    "win32": (*_EVERYWHERE, "platforms/qwindows"),
    "darwin": (*_EVERYWHERE, "platforms/qcocoa"),
}

_UNUSED_FILES = re.compile(
    r"^PySide6/(Qt/)?translations/|opengl32sw\.dll$|\.pyi$"
    r"|^pyqtgraph/(colors/maps|icons/peegee)/|^docx/templates/default-docx-template/"
)


def own_modules() -> list[str]:
    """All of them, since some are imported only by name."""
    files = (file for package in ("core", "ui") for file in (ROOT / package).rglob("*.py"))
    return sorted(".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__") for file in files)


def resource_files() -> list[tuple[str, str]]:
    data = (path for path in product.files(ROOT / "resources") if path.suffix not in (".py", ".pyc", ""))
    return [(str(path), str(path.parent.relative_to(ROOT))) for path in data]


def trimmed(entries: Iterable[Entry], platform: str) -> list[Entry]:
    return [entry for entry in entries if _is_used(PurePath(entry[0]).as_posix(), platform)]


def require_plugins(entries: Iterable[Entry], platform: str) -> None:
    """The self-test cannot miss a plugin that only some other desktop loads, so they are counted here."""
    if missing := set(QT_PLUGINS[platform]) - {_plugin(PurePath(place).as_posix()) for place, _, _ in entries}:
        raise SystemExit(f"The bundle lacks these Qt plugins: {', '.join(sorted(missing))}.")


def _is_used(place: str, platform: str) -> bool:
    if plugin := _plugin(place):
        return plugin in QT_PLUGINS[platform]
    # libQt6Gui.so.6, Qt6Gui.dll, or QtGui.framework and the link to it
    if library := re.search(r"(?:^|/)(?:lib)?Qt6(\w+)\.|(?:^|/)Qt([A-Z]\w+)(?:\.framework|$)", place):
        return (library[1] or library[2]) in _QT_LIBRARIES
    return not _UNUSED_FILES.search(place)


def _plugin(place: str) -> str | None:
    found = re.match(r"PySide6/(?:Qt/)?plugins/([^/]+)/(?:lib)?([^.]+)", place)
    return f"{found[1]}/{found[2]}" if found else None
