"""A minimal Debian in a folder. debootstrap and apt check each package against Debian's signed lists."""

import os
import sys
from pathlib import Path

import cache
from trials import output, require


def copy_minimal(suite: str, folder: Path, mirror: str | None = None) -> None:
    if sys.platform != "linux" or os.geteuid():
        sys.exit("This needs root on Linux, to make and enter a Debian folder.")
    require("debootstrap", "unshare")

    def bootstrap(empty: Path) -> None:
        output(["debootstrap", "--variant=minbase", suite, empty, *filter(None, [mirror])])

    output(["cp", "--archive", "--no-target-directory", cache.kept(f"debian-{suite}", mirror, bootstrap), folder])
    output(["cp", "--dereference", "/etc/hosts", "/etc/resolv.conf", folder / "etc"])
