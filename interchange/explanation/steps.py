"""One step of an explanation."""

from collections.abc import Iterator, Mapping
from dataclasses import field
from typing import Any

from interchange.model.immutable import immutable


@immutable()
class Step:
    """`text` is what holds or fails, in the user's syntax, and `children` are the reasons.

    In a proof, `kind` is query, rule, axiom, fact, ontology, type, builtin or negation; or
    `repeated` for what is proved further up, and `omitted` for what cannot be shown, and `state`
    for a fact that is left when production rules have run.
    Where answers are missing it is query, rule, axiom, `failed`, `failed-type` or `no-match`.
    """

    kind: str
    text: str
    rule: str | None = None
    file: str | None = None
    line: int | None = None
    # For a type, the classes from the value's own up to the one that was asked for.
    path: tuple[str, ...] = ()
    # For a query its answer; for a failure, the values that the variables had by then.
    bindings: Mapping[str, str] = field(default_factory=dict)
    children: tuple["Step", ...] = ()

    def to_json(self) -> dict[str, Any]:
        plain = {name: getattr(self, name) for name in ("kind", "text", "rule", "file", "line")}
        children = [child.to_json() for child in self.children]
        return plain | {
            "path": list(self.path),
            "bindings": dict(self.bindings),
            "children": children,
        }

    def __str__(self) -> str:
        return "\n".join(self._lines())

    def _lines(self) -> Iterator[str]:
        place = ":".join(str(part) for part in (self.file, self.line) if part)
        path = " < ".join(self.path) if len(self.path) > 1 else ""
        note = ", ".join(filter(None, (_NOTES.get(self.kind), path, place)))
        yield self.text + (f"  [{note}]" if note else "")
        margin = "│  " if self.children else "   "
        if self.rule:
            yield f"{margin}by {self.rule}"
        if self.bindings:
            yield f"{margin}with " + ", ".join(map(" = ".join, self.bindings.items()))
        for child in self.children:
            first, later = ("└─ ", "   ") if child is self.children[-1] else ("├─ ", "│  ")
            for number, line in enumerate(child._lines()):
                yield (later if number else first) + line


_NOTES = {
    "rule": "rule",
    "axiom": "axiom",
    "fact": "fact",
    "ontology": "from the ontology",
    "state": "in the final state of the production rules",
    "type": "type",
    "builtin": "built-in",
    "negation": "no proof exists",
    "repeated": "proved above",
    "omitted": "proof not shown",
    "failed": "fails here",
    "failed-type": "the type check fails here",
    "no-match": "no fact or rule matches",
}
