"""Writing a file so that it is replaced only by a complete one."""

import os
from pathlib import Path

from interchange.model.diagnostics import Position, UsageError


def write_whole(path: str | Path, text: str) -> None:
    data = text.encode("utf-8", "backslashreplace")
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # a pipe or a device, which cannot be replaced
        else:
            _replace(target.resolve(), data)
    except OSError as failure:
        message = f"cannot write the file: {(failure.strerror or str(failure)).lower()}"
        hint = "check that the folder exists and can be written to"
        raise UsageError.of("unwritable-file", message, Position(str(path)), hint) from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".interchange-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
