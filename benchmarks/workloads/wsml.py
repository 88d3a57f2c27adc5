"""`check` on a generated WSML ontology, beside the same on one a tenth of the size."""

from collections.abc import Iterator
from pathlib import Path
from random import Random

from benchmarks.harness import Contender, Mark, Workload, interchange

_DEFINITIONS = """namespace _"http://example.org/telecom#"
ontology Telecom
concept Line
  megabits ofType (1) _integer
concept Fibre subConceptOf Line
concept Service
  needs ofType (1) _integer
concept Customer
  name ofType (1) _string
concept Bundle
  line ofType (1) Line
  includes ofType (0 50) Service
  owner inverseOf(owns) impliesType (1) Customer
axiom premium definedBy
  ?b memberOf Premium :- ?b[line hasValue ?l] memberOf Bundle and ?l memberOf Fibre.
axiom enoughBandwidth definedBy
  !- ?b[line hasValue ?l, includes hasValue ?s] memberOf Premium
    and ?l[megabits hasValue ?m] and ?s[needs hasValue ?n] and ?m < ?n.
"""


def _instances(total: int) -> Iterator[str]:
    """A quarter each of lines, services, customers and bundles. No constraint is violated."""
    random, each = Random(1), total // 4
    for n in range(each):
        kind = random.choice(("Line", "Fibre"))
        services = ", ".join(f"s{random.randrange(each)}" for _ in range(3))
        yield f"instance l{n} memberOf {kind} megabits hasValue {random.randrange(50, 1000)}"
        yield f"instance s{n} memberOf Service needs hasValue {random.randrange(50)}"
        yield f'instance c{n} name hasValue "Customer {n}"'
        yield f"instance b{n} memberOf Bundle line hasValue l{n} owner hasValue c{n}"
        yield f"  includes hasValue {{{services}}}"


def _prepare(folder: Path) -> list[Contender]:
    contenders = []
    for total in (100_000, 10_000):
        file = folder / f"{total}.wsml"
        file.write_text(_DEFINITIONS + "\n".join(_instances(total)), encoding="utf-8")
        contenders.append(Contender(f"{total:,} instances", interchange("check", file.name)))
    return contenders


WORKLOADS = [Workload("wsml-check", _prepare, Mark(time_ratio=12, memory_ratio=12))]
