"""Measure workloads and print a Markdown table. The status is 1 unless every mark is met."""

import argparse
import compileall
import json
import pkgutil
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import asdict
from importlib import import_module
from pathlib import Path

import interchange
from benchmarks import workloads
from benchmarks.harness import Measurement, Outcome, Workload, describe_ratio, run

HEADINGS = ("Workload", "Ours", "Beside", "Ratio", "Mark", "Verdict")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help="workloads or areas; the default is all")
    parser.add_argument("--list", action="store_true", help="only list the workloads")
    parser.add_argument("--alone", action="store_true", help="leave the other contenders out")
    parser.add_argument("--runs", type=int, default=3, help="quick commands count their best run")
    parser.add_argument("--json", type=Path, metavar="FILE", help="also write the figures here")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the generated files here")
    options = parser.parse_args()

    known = list(_discover())
    if unknown := set(options.names).difference(*((area, each.name) for area, each in known)):
        parser.error(f"no workload is named {', '.join(sorted(unknown))}; see --list")
    chosen = [(a, w) for a, w in known if not options.names or {a, w.name} & set(options.names)]
    if options.list:
        print("\n".join(f"{area}: {workload.name}" for area, workload in chosen))
        return 0

    # An installed package has its bytecode; a checkout may not.
    compileall.compile_dir(Path(interchange.__file__).parent, quiet=2)
    print(_row(*HEADINGS), _row(*["---"] * len(HEADINGS)), sep="\n", flush=True)
    outcomes = []
    for _, workload in chosen:
        with tempfile.TemporaryDirectory() as scratch:
            folder = (options.keep or Path(scratch)).resolve() / workload.name
            folder.mkdir(parents=True, exist_ok=True)
            outcomes.append(run(workload, folder, options.runs, options.alone))
        _report(outcomes[-1])
    if options.json:
        records = [_record(outcome) for outcome in outcomes]
        options.json.write_text(json.dumps(records, indent=2, default=str) + "\n", encoding="utf-8")
    return int(any(outcome.verdict not in ("met", "not compared") for outcome in outcomes))


def _discover() -> Iterator[tuple[str, Workload]]:
    for module in pkgutil.iter_modules(workloads.__path__):
        area = import_module(f"{workloads.__name__}.{module.name}")
        yield from ((module.name, workload) for workload in getattr(area, "WORKLOADS", ()))


def _report(outcome: Outcome) -> None:
    workload, ratio = outcome.workload, outcome.time_ratio
    others = "; ".join(f"{each.contender} {_figures(each)}" for each in outcome.others)
    cells = _figures(outcome.ours), others, describe_ratio(ratio) if ratio else ""
    print(_row(workload.name, *cells, str(workload.mark), outcome.verdict), flush=True)
    for each in (outcome.ours, *outcome.others):
        if each.failure or outcome.verdict == "results differ":
            print(f"{each.contender}: {each.failure or each.result}", file=sys.stderr)


def _figures(measurement: Measurement) -> str:
    if measurement.failure:
        return "failed"
    if measurement.stopped:
        return f"stopped at {measurement.seconds} s"
    return f"{measurement.seconds:.2f} s, {measurement.megabytes:,.0f} MB"


def _row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def _record(outcome: Outcome) -> dict[str, object]:
    return {
        "workload": outcome.workload.name,
        "mark": asdict(outcome.workload.mark),
        "verdict": outcome.verdict,
        "time_ratio": outcome.time_ratio,
        "measurements": [asdict(each) for each in (outcome.ours, *outcome.others)],
    }


if __name__ == "__main__":
    sys.exit(main())
