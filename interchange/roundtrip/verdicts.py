"""What became of one file in one format."""

from dataclasses import dataclass, field

VERDICTS = {
    "identical": "identical model",
    "same-answers": "same answers",
    "not-expressible": "not expressible",
    "unchecked": "nothing to compare",
    "broken": "broken",
    "invalid": "invalid file",
}
FAILURES = ("broken", "invalid")


@dataclass(frozen=True)
class Trip:
    """`verdict` is one of `VERDICTS`, and `detail` gives the reason in a sentence.

    `before` and `after` are the file in its own format, as first read and as it came back.
    `through` is the text in the format `via`.
    """

    file: str
    via: str
    verdict: str
    detail: str = ""
    before: str = field(default="", repr=False)
    through: str = field(default="", repr=False)
    after: str = field(default="", repr=False)

    @property
    def failed(self) -> bool:
        return self.verdict in FAILURES

    def to_json(self) -> dict[str, str]:
        return {name: getattr(self, name) for name in ("file", "via", "verdict", "detail")}
