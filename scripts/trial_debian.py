"""Try the .deb and the portable archive in a minimal Debian that has no Python. Run it as root, after
`build.py --installers`. Everything is installed in a temporary folder, and Popdesk is given no network."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import debian
import environment
from bundling import linux
from trials import SAVE_PROJECT, Command, expect, output, press, require, running, soon, virtual_screen, window

USER = "tester"
HOME = f"/home/{USER}"
FOLDER = f"{HOME}/Mes données d'été"
PORTABLE = f"{FOLDER}/popdesk/popdesk"
PROJECT = f"{FOLDER}/Enquête 2024.popdesk"
VIEWER_LOG = f"{HOME}/viewer.log"
OWN_LIBRARY_PATH = f"{HOME}/lib"

_ENTER = 'mount -t proc proc "$1/proc" && mount --bind "$2" "$1$2" && shift 2 && exec "$@"'


@dataclass(frozen=True)
class Root:
    folder: Path
    screen: Path  # the X server's socket

    def path(self, inside: str | Path) -> Path:
        return self.folder / Path(inside).relative_to("/")

    def as_root(self, *command: str) -> str:
        return output(self._enter([], [], ["DEBIAN_FRONTEND=noninteractive", *command]))

    def as_user(self, *command: str) -> Command:
        settings = [f"HOME={HOME}", f"DISPLAY={os.environ['DISPLAY']}", f"LD_LIBRARY_PATH={OWN_LIBRARY_PATH}"]
        return self._enter(["--net"], [f"--userspec={USER}:{USER}"], ["-C", FOLDER, *settings, *command])

    def install(self, *packages: str) -> None:
        self.as_root("apt-get", "install", "-y", "--no-install-recommends", *packages)

    def _enter(self, unshare: list[str], chroot: list[str], command: list[str]) -> Command:
        """The mounts belong to the command alone, and end with it."""
        plain = ["env", "-i", "PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin", "LANG=C.UTF-8"]
        inside = ["chroot", *chroot, str(self.folder), *plain, "env", *command]
        return ["unshare", "--mount", *unshare, "sh", "-c", _ENTER, "sh", self.folder, self.screen, *inside]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--suite", default="bookworm", help="the Debian release (default: bookworm)")
    parser.add_argument("--mirror", help="a Debian mirror, if not debootstrap's own")
    given = parser.parse_args()
    require("xdotool", "xz")
    if not (linux.DEB.exists() and linux.ARCHIVE.exists()):
        sys.exit("First run: python3 scripts/build.py --installers")
    with tempfile.TemporaryDirectory(prefix="popdesk-debian-") as folder, virtual_screen() as screen:
        root = Root(Path(folder), screen)
        debian.copy_minimal(given.suite, root.folder, given.mirror)
        furnish(root)
        try_command_line(root)
        try_deb(root)
        try_removal(root)
        try_program(root, PORTABLE)
        print(f"The trial passed, with {root.as_root('getconf', 'GNU_LIBC_VERSION').strip()}.")


def furnish(root: Root) -> None:
    """A user with a project and the unpacked archive, and a viewer that only notes how it was called."""
    root.folder.chmod(0o755)
    root.path(root.screen.parent).mkdir(exist_ok=True)
    root.path(root.screen).touch()
    root.as_root("useradd", "--create-home", "--user-group", USER)
    root.path(FOLDER).mkdir()
    output(["tar", "-xf", linux.ARCHIVE, "-C", root.path(FOLDER)])
    output([environment.PYTHON, "-c", SAVE_PROJECT, root.path(PROJECT)], environment.ROOT)
    root.as_root("chown", "-R", f"{USER}:", HOME)
    viewer = root.path("/usr/local/bin/xdg-open")
    viewer.write_text(f'#!/bin/sh\n(echo "$1"; env) > {VIEWER_LOG}.part && mv {VIEWER_LOG}.part {VIEWER_LOG}\n')
    viewer.chmod(0o755)


def try_command_line(root: Root) -> None:
    printed = output(root.as_user(PORTABLE, "run", "migration", PROJECT, "--json"))
    expect(json.loads(printed)["values"]["n"] == 664, "with nothing installed, the archive prints its JSON alone")
    for name, arguments in (("the window", []), ("a report", ["run", "campaign", "--report", "early.pdf"])):
        done = subprocess.run(root.as_user(PORTABLE, *arguments), capture_output=True, text=True)
        expect(done.returncode == 2 and ".so." in done.stderr, f"and names the library that {name} lacks")


def try_deb(root: Root) -> None:
    shutil.copyfile(linux.DEB, root.path("/tmp/popdesk.deb"))
    root.as_root("apt-get", "update")
    root.install("/tmp/popdesk.deb")
    expect(not list(root.path("/usr/bin").glob("python*")), "the .deb installs with its dependencies, and no Python")
    expect(not root.as_root("dpkg", "--verify", "popdesk"), "its files match their checksums")
    try_program(root, "popdesk")
    # Only now, so that nothing above could lean on what these bring.
    root.install("shared-mime-info", "desktop-file-utils", "libglib2.0-bin")
    entry = "/usr/share/applications/popdesk.desktop"
    expect(not root.as_root("desktop-file-validate", entry), "the menu entry is valid")
    expect("application/x-popdesk" in output(root.as_user("gio", "info", PROJECT)), "a project has its own file type")
    handlers = output(root.as_user("gio", "mime", "application/x-popdesk"))
    expect("popdesk.desktop" in handlers.splitlines()[0], "Popdesk is the program for that type")


def try_program(root: Root, program: str) -> None:
    expect(
        "the window, on xcb" in output(root.as_user(program, "--self-test")), f"{program} passes its self-test on X11"
    )
    printed = output(root.as_user(program, "run", "campaign", "--json", "--report", "résumé.pdf"))
    expect(json.loads(printed) and root.path(f"{FOLDER}/résumé.pdf").exists(), "it writes a report and only its JSON")
    with running(root.as_user(program, PROJECT)):
        main_window = window("2024.popdesk")
        expect(main_window, "its window opens a project from a path with spaces and accents")
        try_viewer(root, main_window)


def try_viewer(root: Root, main_window: str) -> None:
    log = root.path(VIEWER_LOG)
    press(main_window, "ctrl+r")
    press(window("^Save report$"), "Return")  # the choices
    press(window("^Save report$"), "Return")  # the file's name
    expect(soon(log.exists), "a report saved by keyboard goes to the system's viewer")
    report, *settings = log.read_text(encoding="utf-8").splitlines()
    expect(root.path(report).read_bytes().startswith(b"PK"), "the viewer is given the Word file")
    leaked = [setting for setting in settings if "_internal" in setting or setting.startswith("_PYI")]
    expect(f"LD_LIBRARY_PATH={OWN_LIBRARY_PATH}" in settings and not leaked, "and the user's library path, not ours")
    root.path(report).unlink()
    log.unlink()


def try_removal(root: Root) -> None:
    def users_files() -> str:
        return root.as_root("find", HOME, "-type", "f", "-exec", "md5sum", "{}", "+")

    before = users_files()
    installed = [name for name in root.as_root("dpkg", "--listfiles", "popdesk").splitlines() if "popdesk" in name]
    root.as_root("apt-get", "purge", "-y", "popdesk")
    expect(not any(os.path.lexists(root.path(name)) for name in installed), "purging the .deb removes all its files")
    expect("Popdesk.conf" in before and users_files() == before, "and leaves the user's projects and settings alone")


if __name__ == "__main__":
    main()
