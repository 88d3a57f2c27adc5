"""Mutates the corpora, and looks for an exception that is not one of ours.

For a long run: python -m tests.fuzzing corpora/prova SEED COUNT
"""

import faulthandler
import random
import re
import sys
import tempfile
import traceback
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path

import interchange

FORMATS = [each.name for each in interchange.list_formats()]
INSERTS = [*"()[]{}<>\"'\\,.;:|!?^#@&%-=_ \n0é\u2028", "/*", "1e999", "-->", "]]>", "\\u", "&#0;"]


def mutated(text, chance):
    pieces = re.findall(r"<\w+[^<>]*>[^<>]*</\w+>|\w+|\s+|.", text, re.DOTALL)
    for _ in range(chance.choice([1, 1, 2, 4])):
        at, other = chance.randrange(len(pieces)), chance.randrange(len(pieces))
        alike = [it for it in pieces if (it[:1].isalnum(), it[:1] == "<") == _sort(pieces[at])]
        pieces[at : at + 1] = chance.choice(
            [
                [""],
                [pieces[at]] * 2,
                [chance.choice(alike)],
                [chance.choice(alike)],
                [chance.choice(INSERTS), pieces[at]],
                [*pieces[other : other + 8], pieces[at]],
            ]
        )
    text = "".join(pieces)
    return text[: chance.randrange(len(text) + 1)] if chance.random() < 0.05 else text


def _sort(piece):
    return piece[:1].isalnum(), piece[:1] == "<"


def exercise(path, format, chance):
    with suppress(interchange.InterchangeError), interchange.limits(timeout=5, facts=5000):
        interchange.validate(path, format=format)
        base = interchange.load(path, format=format)
        with suppress(interchange.InterchangeError):
            base.dumps(chance.choice([format, *FORMATS]))
        for result in base.run():
            for answer in islice(result, 20):
                for term in answer.values():
                    str(term), term.to_json()
        base.check()


def crashes(folder, chance, count, before_each=lambda: None):
    """Each is the input, and the traceback that it caused."""
    paths = [path for path in sorted(folder.iterdir()) if path.is_file() and path.suffix != ".json"]
    formats = {path: interchange.validate(path).files[0].format for path in paths}
    with tempfile.TemporaryDirectory() as scratch:
        (Path(scratch) / "ontologies").symlink_to(folder.resolve().parent / "ontologies")
        copy = Path(scratch) / "rules" / "mutant"
        copy.parent.mkdir()
        for path in chance.choices(paths, k=count):
            text = mutated(path.read_text("utf-8"), chance)
            copy.write_text(text, "utf-8")
            before_each()
            try:
                exercise(copy, formats[path], chance)
            except Exception:
                yield text, traceback.format_exc()


if __name__ == "__main__":
    folder, seed, count = sys.argv[1:]
    seen = set()
    # A hang that ignores the timeout ends the run with a traceback.
    watchdog = partial(faulthandler.dump_traceback_later, 30, exit=True)
    for text, trace in crashes(Path(folder), random.Random(int(seed)), int(count), watchdog):
        place = trace.strip().split("  File ")[-1].split("\n")[0]
        if place not in seen:
            seen.add(place)
            with tempfile.NamedTemporaryFile("w", encoding="utf-8", delete=False) as kept:
                kept.write(text)
            print(f"input kept as {kept.name}", *trace.splitlines()[-7:], sep="\n", flush=True)
    sys.exit(bool(seen))
