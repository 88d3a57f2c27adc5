"""A disposable store of JSON values. Whatever goes wrong with it, the work is just done again."""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

# Raise this whenever a change to reading or reasoning changes a result.
_VERSION = "2"


def digest(*parts: str) -> str:
    hashed = hashlib.sha256()
    for part in parts:
        hashed.update(b"%d:%b" % (len(part), part.encode(errors="surrogatepass")))
    return hashed.hexdigest()


def fetch(key: str) -> Any:
    """The stored value, or None."""
    try:
        checksum, _, text = _path(key).read_text("ascii").partition("\n")
    except (OSError, ValueError):
        return None
    return json.loads(text) if checksum == digest(key, text) else None


def store(key: str, value: object) -> None:
    """Parallel runs each write a file of their own, and rename it when it is whole."""
    path = _path(key)
    draft = path.with_suffix(f".{os.urandom(8).hex()}.part")
    text = json.dumps(value, separators=(",", ":"))
    with suppress(OSError):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_text(f"{digest(key, text)}\n{text}", "ascii")
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


def _path(key: str) -> Path:
    folder = os.environ.get("INTERCHANGE_CACHE")
    if not folder:
        from platformdirs import user_cache_dir

        folder = user_cache_dir("interchange")
    return Path(folder) / f"{digest(_VERSION, key)}.json"
