"""macOS: the app bundle's description, and its disk image."""

import subprocess
import tempfile
from pathlib import Path

from bundling import icons, product

APP = product.DIST / "Popdesk.app"
PROGRAM = APP / "Contents" / "MacOS" / "popdesk"
TOOLS: dict[str, str] = {}
PACKING_TOOLS = {"ditto": "macOS", "hdiutil": "macOS"}
IDENTIFIER = "popdesk.Popdesk"

_PROJECT_TYPE = "popdesk.project"
INFO = {
    "CFBundleVersion": product.VERSION,
    "LSMinimumSystemVersion": "14.0",  # that of the pinned Qt
    "NSHighResolutionCapable": True,
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": "Popdesk project",
            "CFBundleTypeRole": "Editor",
            "CFBundleTypeIconFile": icons.ICNS.name,
            "LSHandlerRank": "Owner",
            "LSItemContentTypes": [_PROJECT_TYPE],
        }
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": _PROJECT_TYPE,
            "UTTypeDescription": "Popdesk project",
            "UTTypeConformsTo": ["public.json"],
            "UTTypeTagSpecification": {"public.filename-extension": ["popdesk"]},
        }
    ],
}


def pack() -> list[Path]:
    image = product.download("macos", ".dmg")
    with tempfile.TemporaryDirectory() as volume:
        subprocess.run(["ditto", APP, Path(volume, APP.name)], check=True)  # it keeps links and signatures
        Path(volume, "Applications").symlink_to("/Applications")
        options = ["-volname", "Popdesk", "-fs", "HFS+", "-format", "ULMO", "-ov"]
        subprocess.run(["hdiutil", "create", *options, "-srcfolder", volume, image], check=True)
    return [image]
