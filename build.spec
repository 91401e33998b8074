# PyInstaller's recipe for dist/popdesk. Run it with: python3 scripts/build.py
# One folder, since a one-file build unpacks itself at every start.
import sys
from pathlib import Path

sys.path.insert(0, str(Path(SPECPATH, "scripts")))

from bundling import contents, icons, linux, macos, notices, product, windows

icons.draw()
found = Analysis(
    ["main.py"],
    datas=contents.resource_files(),
    hiddenimports=[*contents.own_modules(), *contents.HIDDEN_MODULES],
    module_collection_mode=contents.KEPT_AS_FILES,
    excludes=contents.UNUSED_MODULES,
    hookspath=[str(product.PACKAGING / "hooks")],
    runtime_hooks=[str(product.PACKAGING / "before_main.py")],
    noarchive=sys.platform == "linux",  # so that no module has to be inflated at start
    optimize=2,  # without docstrings there is less to load
)
scripts = found.scripts
binaries, datas = contents.trimmed(found.binaries, sys.platform), contents.trimmed(found.datas, sys.platform)
if sys.platform == "linux":
    binaries = linux.without_system_libraries(binaries)
    scripts = [script for script in scripts if not script[0].startswith("pyi_rth_")]  # slow, and not needed here
contents.require_plugins(binaries, sys.platform)
datas += notices.collect([*found.pure, *binaries, *datas], Path(workpath))
archive = PYZ(found.pure)


def executable(name, **options):
    return EXE(archive, scripts, exclude_binaries=True, name=name, upx=False, **options)


if sys.platform == "win32":
    look = {"icon": str(icons.ICO), "version": windows.version_resource()}
    programs = [executable("popdesk", console=False, **look), executable(windows.CONSOLE, console=True, **look)]
else:
    programs = [executable("popdesk", console=sys.platform != "darwin")]
folder = COLLECT(*programs, binaries, datas, name="popdesk", upx=False)

if sys.platform == "linux":
    linux.strip_symbols(Path(folder.name))
elif sys.platform == "win32":
    windows.name_console(Path(folder.name))
else:
    BUNDLE(
        folder,
        name=macos.APP.name,
        icon=str(icons.ICNS),
        bundle_identifier=macos.IDENTIFIER,
        version=product.VERSION,
        info_plist=macos.INFO,
    )
