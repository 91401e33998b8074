import ast
from importlib import metadata
from importlib.util import find_spec

import pytest
from PySide6.QtGui import QImageReader

from build import check_size
from bundling import contents, icons, notices, windows
from environment import ROOT


def entries(*places):
    return [(place, "", "BINARY") for place in places]


@pytest.mark.parametrize(
    ("platform", "kept", "dropped"),
    [
        ("linux", "PySide6/Qt/lib/libQt6Gui.so.6", "PySide6/Qt/lib/libQt6Quick.so.6"),
        ("linux", "libQt6WaylandClient.so.6", "libQt6Network.so.6"),
        ("linux", "PySide6/Qt/plugins/platforms/libqxcb.so", "PySide6/Qt/plugins/platforms/libqvnc.so"),
        ("linux", "pyqtgraph/Qt/QtCore/__init__.pyc", "PySide6/Qt/translations/qtbase_de.qm"),
        ("win32", "PySide6/Qt6Widgets.dll", "PySide6/Qt6Qml.dll"),
        ("win32", "PySide6/QtCore.pyd", "PySide6/opengl32sw.dll"),
        ("win32", "PySide6/plugins/platforms/qwindows.dll", "PySide6/plugins/tls/qschannelbackend.dll"),
        ("darwin", "PySide6/Qt/lib/QtDBus.framework/Versions/A/QtDBus", "PySide6/Qt/lib/QtQml.framework/Resources"),
        ("darwin", "QtGui", "QtNetwork"),
        ("darwin", "PySide6/Qt/plugins/platforms/libqcocoa.dylib", "PySide6/Qt/plugins/imageformats/libqtiff.dylib"),
    ],
)
def test_trimming(platform, kept, dropped):
    assert contents.trimmed(entries(kept, dropped), platform) == entries(kept)


def test_every_part_of_scipy_that_core_reaches_lazily_is_bundled():
    trees = (ast.parse(path.read_bytes()) for path in (ROOT / "core").rglob("*.py"))
    attributes = (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Attribute))
    reached = {f"scipy.{node.attr}" for node in attributes if getattr(node.value, "id", "") == "scipy"}
    assert {"scipy.special"} <= reached <= set(contents.HIDDEN_MODULES)


def test_modules_that_nothing_imports_are_bundled_too():
    modules = contents.own_modules()
    assert {"core", "core.system.files", "ui.app", "ui.app.selftest"} <= set(modules)
    assert all(map(find_spec, modules))


def test_a_missing_plugin_stops_the_build():
    first, *others = entries(*(f"PySide6/plugins/{name}.dll" for name in contents.QT_PLUGINS["win32"]))
    contents.require_plugins([first, *others], "win32")
    with pytest.raises(SystemExit, match="platforms/qoffscreen"):
        contents.require_plugins(others, "win32")


def test_an_oversized_build_is_refused(tmp_path):
    (tmp_path / "file").write_bytes(bytes(2000))
    check_size(tmp_path, 0.002)
    with pytest.raises(SystemExit, match="over its limit"):
        check_size(tmp_path, 0.0019)


def test_a_packages_notice_holds_what_it_bundles_in_turn():
    assert "OpenBLAS" in notices.package_licence(metadata.distribution("scipy"))
    assert "ReadStat" in notices.package_licence(metadata.distribution("pyreadstat"))


@pytest.mark.usefixtures("qapp")
@pytest.mark.parametrize(("pack", "suffix", "widest"), [(icons.ico, "ico", 256), (icons.icns, "icns", 1024)])
def test_qt_reads_our_icon_files(tmp_path, pack, suffix, widest):
    path = tmp_path / f"icon.{suffix}"
    path.write_bytes(pack({size: icons.render(size) for size in (*icons.SIZES, 512, 1024)}))
    reader = QImageReader(str(path))
    assert reader.jumpToImage(reader.imageCount() - 1)
    image = reader.read()
    assert image.width() == widest
    assert image.pixelColor(0, 0).alpha() == 0 < image.pixelColor(widest // 2, widest // 2).alpha()


def test_the_uninstaller_names_each_file_and_then_its_folder(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "$1.dll").touch()
    assert windows.removal_script(tmp_path).splitlines() == [r'Delete "$INSTDIR\lib\$$1.dll"', r'RMDir "$INSTDIR\lib"']
