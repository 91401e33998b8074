"""Wine 10 and NSIS, from a Debian 13 of their own, whatever the Linux that runs them."""

import functools
from collections.abc import Mapping
from pathlib import Path

import cache
import debian
from trials import Command, output

_SUITE = "trixie"
_PACKAGES = [
    *("wine", "wine64", "wine32:i386"),  # the installer is a 32-bit program
    *("libfontconfig1", "libxcomposite1", "libxcursor1", "libxfixes3", "libxi6", "libxrandr2", "libxrender1"),
    *("fonts-wine", "fonts-liberation", "fonts-noto-core"),
    *("nsis", "binutils-mingw-w64-x86-64"),
]
# Only the system's folders are covered, and for this command alone, so a user's file has the same path inside.
_ENTER = 'for part in var/cache etc usr; do mount --bind "$0/$part" "/$part" || exit; done; exec env -i "$@"'


@functools.cache
def folder() -> Path:
    return cache.kept("wine-tools", (_SUITE, _PACKAGES), _install)


def command(*words: str | Path, settings: Mapping[str, str | Path] = {}) -> Command:
    """One of these tools, with no network, and none of the caller's environment."""
    environment = {"PATH": "/usr/bin", "LANG": "C.UTF-8", **settings}
    assignments = [f"{name}={value}" for name, value in environment.items()]
    return ["unshare", "--mount", "--net", "sh", "-c", _ENTER, folder(), *assignments, *words]


def _install(root: Path) -> None:
    debian.copy_minimal(_SUITE, root)
    for step in (
        ["dpkg", "--add-architecture", "i386"],
        ["apt-get", "update"],
        ["apt-get", "install", "-y", "--no-install-recommends", *_PACKAGES],
        ["apt-get", "clean"],
    ):
        output(["chroot", root, "env", "DEBIAN_FRONTEND=noninteractive", "LC_ALL=C.UTF-8", *step])
