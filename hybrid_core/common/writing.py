"""Every write is whole or absent, and a failure leaves the old file as it was."""

import errno
import os
import secrets
import stat
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

from hybrid_core.common.errors import InputError


def write_files(files: Mapping[Path, bytes]) -> None:
    """Write each file beside its place, then rename them in order. Raises `InputError`.

    A link is followed, and a replaced file keeps its permissions. After a failure, no new file or
    folder is left. Of several files, only the last may replace one whose content matters.
    """
    try:
        with ExitStack() as undo:
            drafts = {}
            for target, content in files.items():
                if _is_stream(target):
                    target.write_bytes(content)
                else:
                    place = Path(os.path.realpath(target))
                    drafts[target] = _draft(place, content, undo), place
            for target in drafts:
                draft, place = drafts[target]
                if not place.exists():
                    undo.callback(_remove, place)
                draft.replace(place)
            undo.pop_all()
    except OSError as error:
        raise InputError(
            f"{target} cannot be written: {error.strerror}. Check the free space and the folder's "
            "rights, and close any program that has the file open."
        ) from error


def _is_stream(target: Path) -> bool:
    """A device, a pipe or our own redirected output, which a rename would cut off."""
    if not target.exists():
        return False
    status = target.stat()
    for descriptor in (1, 2):
        with suppress(OSError):
            if status.st_ino and os.path.samestat(status, os.fstat(descriptor)):
                return True
    return not stat.S_ISREG(status.st_mode)


def _draft(place: Path, content: bytes, undo: ExitStack) -> Path:
    try:
        old = place.stat()
    except FileNotFoundError:
        old = None
    if old and not os.access(place, os.W_OK):  # a rename would ignore the file's own protection
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    for folder in reversed(place.parents):
        if not folder.exists():
            folder.mkdir(exist_ok=True)
            undo.callback(_remove, folder)
    draft = place.with_name(f".{secrets.token_hex(8)}.part")
    with draft.open("xb") as file:
        undo.callback(_remove, draft)
        if old:
            with suppress(OSError, AttributeError):  # not every user or system may
                os.chown(draft, old.st_uid if os.geteuid() == 0 else -1, old.st_gid)
            with suppress(OSError):
                draft.chmod(stat.S_IMODE(old.st_mode))
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    return draft


def _remove(path: Path) -> None:
    with suppress(OSError):
        (path.rmdir if path.is_dir() else path.unlink)()
