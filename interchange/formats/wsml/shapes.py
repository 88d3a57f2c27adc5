"""The shapes of sentences that WSML's variants care about: safety, Core, and stratification."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from graphlib import CycleError, TopologicalSorter

from interchange.model.document import Assertion
from interchange.model.formulas import (
    MOLECULES,
    And,
    Atom,
    Equivalent,
    Exists,
    Forall,
    Formula,
    Frame,
    Implies,
    Member,
    Naf,
    Or,
    conjuncts,
)
from interchange.model.graphs import reachable
from interchange.model.terms import Term, Var
from interchange.model.traversal import is_ground, variables, walk

_ATOMIC = (Atom, *MOLECULES)


def _rules(formula: Formula, body: tuple[Formula, ...] = ()) -> Iterator[tuple[Formula, Formula]]:
    """Each conclusion, with all that it depends on."""
    match formula:
        case Implies(condition, conclusion):
            yield from _rules(conclusion, (*body, condition))
        case Equivalent(left, right):
            yield from _rules(left, (*body, right))
            yield from _rules(right, (*body, left))
        case Forall(_, inner):
            yield from _rules(inner, body)
        case And(parts):
            for part in parts:
                yield from _rules(part, body)
        case _:
            yield formula, And(body)


def unsafe_variables(formula: Formula) -> list[str]:
    """Those that, after splitting on `or`, are in no positive atom but a built-in."""
    found: list[str] = []
    for head, body in _rules(formula):
        found += variables(head).keys() - _bound_by(body)
        found += _unsafe_in(body, set())
    return sorted(set(found))


def _bound_by(formula: Formula) -> set[str]:
    match formula:
        case And(parts):
            return set().union(*map(_bound_by, parts))
        case Or(parts) if parts:
            return set.intersection(*map(_bound_by, parts))
        case Exists(_, inner):
            return _bound_by(inner)
    return set(variables(formula)) if isinstance(formula, _ATOMIC) else set()


def _unsafe_in(formula: Formula, bound: set[str]) -> set[str]:
    bound = bound | _bound_by(formula)
    if isinstance(formula, And | Or):
        return set().union(*(_unsafe_in(part, bound) for part in formula.parts))
    return variables(formula).keys() - bound


def is_core(formula: Formula) -> bool:
    """Whether a safe Horn sentence stays within description logic programs."""
    for head, body in _rules(formula):
        if is_ground((head, body)):
            continue
        links = [link for node in walk(body) if (link := _link(node))]
        if isinstance(head, Member):
            if not _is_tree(body, links):
                return False
        elif not _is_attribute_axiom(_link(head), links, conjuncts(body)):
            return False
    return True


def _link(node: object) -> tuple[Term, Term, Term] | None:
    """The subject, attribute and value of a molecule or a binary atom."""
    match node:
        case Frame(subject, ((attribute, value),)) | Atom(attribute, (subject, value)):
            return subject, attribute, value
    return None


def _is_tree(body: Formula, links: Iterable[tuple[Term, Term, Term]]) -> bool:
    """Whether the links join all the variables, with no cycle."""
    edges = {frozenset((a, b)) for a, _, b in links if type(a) is Var and type(b) is Var}
    names = set(variables(body).values())
    reached: set[Term] = {*list(names)[:1]}
    while joined := [edge for edge in edges if edge & reached and edge - reached]:
        reached.update(*joined)
    return len(edges) == len(names) - 1 and reached >= names


def _is_attribute_axiom(
    head: tuple[Term, Term, Term] | None,
    links: list[tuple[Term, Term, Term]],
    body: tuple[Formula, ...],
) -> bool:
    """Symmetry, an inverse, a sub-attribute or transitivity."""
    if head is None or len(links) != len(body):
        return False
    x, attribute, z = head
    if len(links) == 1:
        return {links[0][0], links[0][2]} == {x, z}
    return any(set(links) == {(x, attribute, y), (y, attribute, z)} for _, _, y in links)


def recursion_through_negation(sentences: Iterable[Assertion]) -> Assertion | None:
    """A sentence that concludes something on whose absence it depends, judging by names alone."""
    depends: dict[object, set[object]] = defaultdict(set)
    negations: list[tuple[object, object, Assertion]] = []
    for sentence in sentences:
        for head, body in _rules(sentence.formula):
            depends[_subject_matter(head)].update(map(_subject_matter, _atoms(body)))
            negated = _atoms(tuple(node for node in walk(body) if isinstance(node, Naf)))
            negations += [(_subject_matter(head), _subject_matter(it), sentence) for it in negated]
    try:
        TopologicalSorter(depends).prepare()
    except CycleError:
        for concluded, absent, sentence in negations:
            if concluded in reachable([absent], depends.__getitem__):
                return sentence
    return None


def _atoms(root: object) -> Iterator[Formula]:
    return (node for node in walk(root) if isinstance(node, _ATOMIC))


def _subject_matter(atom: Formula) -> object:
    match atom:
        case Member(_, name) | Frame(_, ((name, _),)) | Atom(name):
            return type(atom), name
    return type(atom)
