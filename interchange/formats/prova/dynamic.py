"""Goals that are passed as terms, and what a script needs if it makes them as it runs."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from interchange.engines.sld.primitives.names import ANY_ARITY, STAGE
from interchange.formats.prova.clauses import spelled_atom
from interchange.formats.prova.logic import (
    DERIVE,
    called,
    goals_of,
    head_of,
    primitive_name,
    resolve,
)
from interchange.formats.prova.script import (
    Step,
    clause,
    extended,
    is_plain_fact,
    nodes_of,
    parameters,
    primitive,
    restate_goals,
    steps,
)
from interchange.formats.prova.vocabulary import EXTERNAL, LOGICAL, PROCEDURAL
from interchange.model.constructs import Construct
from interchange.model.document import Assertion, Document, Statement
from interchange.model.formulas import Atom, BuiltinAtom, Equal, Formula, Naf, Neg, rule
from interchange.model.program import Signature
from interchange.model.terms import Compound, Iri, ListTerm, Symbol, Term, Var, anonymous_variable
from interchange.model.traversal import rewrite, walk
from interchange.passes.context import Context

CHANGING = frozenset({"assert", "asserta", "retract", "retractall", "update"})
_NEG = Symbol("neg")


def changed_predicates(document: Document) -> set[Signature]:
    """Those whose facts the script can be seen to add or remove."""
    facts = (node.args[0] for node in nodes_of(document) if primitive_name(node) in CHANGING)
    return {atom.signature for atom in map(spelled_atom, facts) if atom}


def with_run_time_support(
    document: Document, defined: set[Signature], context: Context
) -> Document:
    """A term that is run or stored meets a predicate only by its plain name and arity.

    So explicit negation and rests must not be left to the passes that rename predicates.
    """
    nodes = list(nodes_of(document))
    used = set(map(primitive_name, nodes))
    reflects = context.executing and bool(used & {"derive", "match", "findall", "cache", *CHANGING})
    derives = reflects and any(map(_derives, nodes))
    changed = changed_predicates(document)
    unknown = (
        spelled_atom(node.args[0]) is None for node in nodes if primitive_name(node) in CHANGING
    )
    opaque = derives or (reflects and ("match" in used or any(unknown)))
    predicates = changed | {node.signature for node in nodes if isinstance(node, Atom)}
    if opaque or (_NEG, 1) in predicates:
        document = document.flat_map(lambda it: (it if is_plain_fact(it) else rewrite(it, _plain),))
    has_rests = any(isinstance(node, Atom) and node.rest for node in nodes)
    if has_rests and reflects and (opaque or changed):
        document, derives = _without_rests(document, changed), True
    return extended(document, _library(document, defined, context)) if derives else document


def _derives(node: object) -> bool:
    match node:
        case BuiltinAtom(_, (_, goal, _)) if primitive_name(node) == "findall":
            return any(map(_derives, walk(called(goal, ()))))
        case BuiltinAtom(_, (goal,)) if primitive_name(node) == "cache":
            return any(map(_derives, walk(called(goal, ()))))
    return isinstance(node, BuiltinAtom) and node.name == DERIVE


def _plain(node: Any) -> Any:
    if isinstance(node, Neg) and isinstance(atom := node.formula, Atom) and atom.oid is None:
        term = Compound(atom.predicate, atom.args, atom.rest, atom.slots, atom.slot_rest)
        return Atom(_NEG, (term,))
    return node


def _as_list(atom: Atom) -> ListTerm:
    return ListTerm((atom.predicate, *atom.args), atom.rest)


def _without_rests(document: Document, changed: set[Signature]) -> Document:
    """A clause with a rest is repeated for each arity at which its predicate is used."""
    arities: dict[Term, set[int]] = defaultdict(set)
    atoms = (node for node in walk(document.statements, (Atom,)) if isinstance(node, Atom))
    for predicate, arity in changed | {atom.signature for atom in atoms if atom.rest is None}:
        arities[predicate].add(arity)

    def by_derive(node: Any) -> Any:
        is_open = isinstance(node, Atom) and node.rest is not None
        return primitive("derive", _as_list(node)) if is_open else node

    def copies(statement: Statement) -> Iterator[Statement]:
        head = head_of(statement)
        if not (isinstance(statement, Assertion) and isinstance(head, Atom) and head.rest):
            yield statement
            return
        body = goals_of(statement)
        yield replace(statement, formula=rule(Atom(ANY_ARITY, (_as_list(head),)), body))
        for arity in sorted(each for each in arities[head.predicate] if each >= len(head.args)):
            more = tuple(anonymous_variable(("rest", n)) for n in range(arity - len(head.args)))
            fixed = Atom(head.predicate, head.args + more)
            yield replace(statement, formula=rule(fixed, (Equal(head.rest, ListTerm(more)), *body)))

    document = restate_goals(document, lambda goal, _: (rewrite(goal, by_derive),))
    return document.flat_map(copies)


def _library(document: Document, defined: set[Signature], context: Context) -> Iterator[Assertion]:
    """A predicate for each built-in, so that `derive` can call it like any other."""
    mentions = {
        node: statement.position
        for statement in reversed(steps(document))
        for node in walk(statement.formula)
        if isinstance(node, Symbol | Iri)
    }
    names = (Var("A"), Var("B"), Var("C"), Var("D"), Var("E"))
    goal, stages, args = names[:3]
    body = primitive("derive", goal), primitive("pipeline", stages, args)
    yield clause(Atom(STAGE, names[:3]), body)
    for name, arity in sorted(LOGICAL | PROCEDURAL):
        if (Symbol(name), arity) not in defined:
            call = resolve(primitive(name, *names[:arity]), defined)
            yield clause(Atom(Symbol(name), names[:arity]), (call,), mentions.get(Symbol(name)))
    own = {predicate for predicate, _ in defined}
    for name in (each for each in EXTERNAL if Symbol(each) not in own):
        head = Atom(ANY_ARITY, (ListTerm((Symbol(name),), args),))
        yield clause(head, (primitive(name),), mentions.get(Symbol(name)))
    # An ontology's members and triples are brought in for the predicates that some goal names.
    for iri in (node for node in mentions if isinstance(node, Iri)):
        for arity, known in enumerate((context.types.ancestors, context.types.properties), 1):
            if iri.value in known:
                asker = context.names.auxiliary("asks", iri)
                yield clause(Atom(asker, names[:arity]), (Atom(iri, names[:arity]),))


def called_through_rules(document: Document, defined: set[Signature], context: Context) -> Document:
    """What `findall`, `cache` and a nested `not` call becomes a goal that other passes can see."""
    added: list[Assertion] = []
    tabled = dict.fromkeys(document.tabled)
    caches: dict[Signature, Iri] = {}

    def define(predicate: Iri, goal: Formula, statement: Step) -> Atom:
        head = Atom(predicate, parameters(goal))
        added.append(clause(head, (restated(goal, statement),), statement.position))
        return head

    def cached(goal: Formula, statement: Step) -> Formula:
        if not isinstance(goal, Atom) or not goal.positional:
            head = define(context.names.auxiliary("cached"), goal, statement)
        elif Construct.ORDERED not in context.keeps:
            head = goal
        else:
            if goal.signature not in caches:
                caches[goal.signature] = context.names.auxiliary("cached", goal.predicate)
                general = tuple(map(anonymous_variable, range(len(goal.args))))
                define(caches[goal.signature], Atom(goal.predicate, general), statement)
            head = Atom(caches[goal.signature], goal.args)
        tabled[head.signature] = None
        return head

    def restated(goal: Formula, statement: Step) -> Formula:
        match goal:
            case BuiltinAtom(_, (term,)) if primitive_name(goal) == "cache":
                return cached(called(term, defined), statement)
            case BuiltinAtom(name, (template, term, result)) if primitive_name(goal) == "findall":
                head = define(context.names.auxiliary("found"), called(term, defined), statement)
                return BuiltinAtom(name, (template, Compound(head.predicate, head.args), result))
            case Naf(inner) if isinstance(inner, Naf) or primitive_name(inner):
                return Naf(define(context.names.auxiliary("holds"), inner, statement))
        return goal

    document = restate_goals(document, lambda goal, statement: (restated(goal, statement),))
    return replace(extended(document, added), tabled=tuple(tabled))
