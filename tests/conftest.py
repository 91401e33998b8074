import os
import sys

from hypothesis import settings

os.environ["QT_QPA_PLATFORM"] = "offscreen"  # so that tests run side by side share no focus or clipboard
if sys.platform == "win32":  # where that platform finds no fonts by itself
    os.environ["QT_QPA_FONTDIR"] = rf"{os.environ['WINDIR']}\Fonts"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")
