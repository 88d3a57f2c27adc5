"""Draws the figures of `python -m benchmarks --json FILE`: python -m benchmarks.chart FILE > SVG"""

import json
import math
import sys
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

_ROW, _TOP, _MIDDLE, _DECADE, _WIDTH = 22, 56, 520, 130, 760


def _x(ratio: float) -> float:
    return round(_MIDDLE + _DECADE * math.log10(ratio), 1)


def _shapes(records: list[dict[str, Any]]) -> Iterator[str]:
    bottom = _TOP + _ROW * len(records)
    yield '<text x="10" y="18">CPU time beside the best peer. A black tick is the mark.</text>'
    for ratio, label in (
        (0.01, "100× faster"),
        (0.1, "10× faster"),
        (1, "same"),
        (10, "10× slower"),
    ):
        yield f'<path d="M{_x(ratio)} {_TOP - 6}V{bottom}" stroke="#ccc"/>'
        yield f'<text x="{_x(ratio)}" y="{_TOP - 12}" text-anchor="middle">{label}</text>'
    for number, record in enumerate(records):
        y, end = _TOP + _ROW * number, _x(record["time_ratio"])
        colour = "#2b7bba" if record["time_ratio"] <= 1 else "#d9822b"
        yield f'<text x="10" y="{y + 12}">{escape(record["workload"])}</text>'
        yield f'<path d="M{_MIDDLE} {y + 8}H{end}" stroke="{colour}" stroke-width="14"/>'
        if mark := record["mark"]["time_ratio"]:
            yield f'<path d="M{_x(mark)} {y - 1}v18" stroke="#000" stroke-width="2"/>'


def _measures_growth(mark: dict[str, float | None]) -> bool:
    """Such a workload stands beside a smaller run of our own, and not beside a peer."""
    return mark["memory_ratio"] is not None and mark["memory_ratio"] == mark["time_ratio"]


def main() -> None:
    found = json.loads(Path(sys.argv[1]).read_text("utf-8"))
    records = [each for each in found if each["time_ratio"] and not _measures_growth(each["mark"])]
    height = _TOP + _ROW * len(records) + 10
    print(
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {height}" width="{_WIDTH}"'
        ' font-family="sans-serif" font-size="13">',
        '<rect width="100%" height="100%" fill="#fff"/>',
        *_shapes(records),
        "</svg>",
        sep="\n",
    )


if __name__ == "__main__":
    main()
