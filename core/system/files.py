"""Writing a file so that a failure or a kill leaves the old one whole."""

import contextlib
import errno
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from pathlib import Path

from core.problems import InputError, quoted

_CAUSES = {
    errno.ENOSPC: "The disk is full. Free some space or choose another disk.",
    errno.EACCES: "Permission was denied. Close the file in other programs, or choose another folder.",
    errno.EROFS: "The disk is read-only. Choose another folder.",
    errno.ENOENT: "There is no such file or folder. Check the name.",
    errno.EISDIR: "That is a folder. Give a file's name.",
}
_PAUSES_SECONDS = (0.02, 0.05, 0.1, 0.2, 0.4)


def file_error(verb: str, path: Path, error: OSError) -> InputError:
    return InputError(f"Could not {verb} {quoted(path.name, 80)}. {in_words(error)}")


def in_words(error: OSError) -> str:
    return _CAUSES.get(error.errno or 0, f"{error.strerror or error}.")


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield an empty file to write and close. It takes the place of `path` only if the block succeeds."""
    target = Path(os.path.realpath(path))  # write through a link, not over it
    draft = target.parent / f".popdesk-{secrets.token_hex(4)}.part"
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "read-only")
        draft.touch(exist_ok=False)
        yield draft
        with draft.open("r+b") as written:  # Windows flushes only a file that is open for writing
            os.fsync(written.fileno())
        with contextlib.suppress(OSError):  # a new file has no mode to keep, and a USB stick may have none at all
            shutil.copymode(target, draft)
        _rename(draft, target)
        _flush_folder(target.parent)
    except OSError as error:
        raise file_error("write", path, error) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _rename(draft: Path, target: Path) -> None:
    """Windows refuses while another program has either file open, as a virus scanner briefly has every new one."""
    for pause in _PAUSES_SECONDS:
        with contextlib.suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(pause)
    draft.replace(target)


def _flush_folder(folder: Path) -> None:
    """Until the folder is flushed, a power cut can undo the rename. Windows and some network disks cannot do this."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
