"""The well-founded model of a ground program."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

from interchange.model.immutable import stateful
from interchange.model.limits import check_time

Condition = tuple[Hashable, bool]  # an atom, and whether it must be true or false


@stateful(slots=True)
class _Rule:
    head: Hashable
    body: Sequence[Condition]
    unmet: int
    alive: bool = True


def well_founded(rules: Iterable[tuple[Hashable, Sequence[Condition]]]) -> dict[Hashable, bool]:
    """The truth of each atom that has one. An atom of the rules that is missing is undefined."""
    program = [_Rule(head, body, len(body)) for head, body in rules]
    support: dict[Hashable, int] = defaultdict(int)
    uses: dict[Hashable, list[tuple[_Rule, bool]]] = defaultdict(list)
    for rule in program:
        support[rule.head] += 1
        for atom, positive in rule.body:
            uses[atom].append((rule, positive))
    truth: dict[Hashable, bool] = {}
    decided = [(atom, False) for atom in uses if atom not in support]
    decided += [(rule.head, True) for rule in program if not rule.body]
    while True:
        check_time("while settling negation")
        while decided:
            atom, value = decided.pop()
            if atom in truth:
                continue
            truth[atom] = value
            for rule, positive in uses[atom]:
                if not rule.alive:
                    continue
                if positive == value:
                    rule.unmet -= 1
                    if not rule.unmet:
                        decided.append((rule.head, True))
                else:
                    rule.alive = False
                    support[rule.head] -= 1
                    if not support[rule.head]:
                        decided.append((rule.head, False))
        program = [rule for rule in program if rule.alive and rule.head not in truth]
        decided = [(atom, False) for atom in _unfounded(program, uses, truth)]
        if not decided:
            return truth


def _unfounded(
    program: list[_Rule],
    uses: dict[Hashable, list[tuple[_Rule, bool]]],
    truth: dict[Hashable, bool],
) -> set[Hashable]:
    """The open atoms that could not be derived even if every open negation held."""
    missing = {
        rule: sum(positive and atom not in truth for atom, positive in rule.body)
        for rule in program
    }
    unfounded = {rule.head for rule in program}
    derivable = [rule.head for rule in program if not missing[rule]]
    while derivable:
        if (atom := derivable.pop()) in unfounded:
            unfounded.remove(atom)
            for rule, positive in uses[atom]:
                if positive and rule in missing:
                    missing[rule] -= 1
                    if not missing[rule]:
                        derivable.append(rule.head)
    return unfounded
