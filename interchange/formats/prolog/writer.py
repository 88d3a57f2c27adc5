"""Writing a document as an SWI-Prolog module."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from interchange.formats.datalog.writer import Sentence
from interchange.formats.outside.program import OutsideProgram
from interchange.formats.prolog.library import Datatypes, needed_part
from interchange.formats.prolog.spelling import PrologSpeller
from interchange.formats.protocol import Output
from interchange.formats.templates import render
from interchange.model.document import Document, FactTable
from interchange.model.formulas import Atom, Cut, Equal, Naf
from interchange.model.program import Clause, Signature
from interchange.model.terms import Compound, ListTerm, Var
from interchange.model.traversal import is_ground, walk
from interchange.passes.groundness import Mode, called_atom
from interchange.passes.value_kinds import Kind, value_kinds


class Question(NamedTuple):
    goal: str
    bindings: str  # the items of a list: each variable's name = the variable


def write(document: Document, output: Output) -> str:
    program = OutsideProgram(document, "Prolog")
    speller = PrologSpeller(document, program, program.definitions)
    datatypes = Datatypes(program, speller)
    datatypes.check(Kind.FLOATING in value_kinds(document, output.types))
    roots = {answer.signature: (False,) * len(answer.args) for answer in program.answers}
    modes = program.groundness.weakest_modes(roots)
    definitions: list[list[Sentence]] = [
        list(speller.sentences(_in_running_order(each, program, modes) for each in rules))
        for rules in program.definitions.values()
        if rules
    ]
    code = {goal for sentences in definitions for each in sentences for goal in each.body}
    legend = speller.legend()
    tabled = _tabled(program)
    return render(
        "prolog",
        output,
        {"needed": lambda library: needed_part(library, code)},
        legend=legend,
        occurs_check=_needs_occurs_check(program),
        tabled=[speller.indicator(each) for each in program.definitions if each in tabled],
        empty=[speller.indicator(it) for it, rules in program.definitions.items() if not rules],
        definitions=definitions,
        questions=[_question(answer, speller) for answer in program.answers],
        datatypes=datatypes.facts(),
    )


def _in_running_order(
    rule: Clause | FactTable, program: OutsideProgram, modes: dict[Signature, Mode]
) -> Clause | FactTable:
    if isinstance(rule, FactTable) or not rule.body:
        return rule
    mode = modes.get(rule.head.signature)
    if mode is None:
        # No query calls it. Whoever does may have to give the arguments.
        free = (False,) * len(rule.head.args)
        mode = (bool(program.groundness.schedule(rule, free).stuck),) * len(free)
    return replace(rule, body=program.ordered_body(rule, mode))


def _question(answer: Atom, speller: PrologSpeller) -> Question:
    speller.enter((answer, answer))
    names = (each.name for each in answer.args if isinstance(each, Var))
    bindings = (f"{speller.symbol(name)} = {speller.term(Var(name))}" for name in names)
    return Question(speller.atom(answer), ", ".join(bindings))


def _tabled(program: OutsideProgram) -> set[Signature]:
    """Tabling ends recursions, gives negation its well-founded meaning, and drops repeats.

    It also reorders answers, so it must keep off what a cut chooses from.
    """
    chosen_from = _below_cuts(program)
    tabled = {answer.signature for answer in program.answers}
    tabled |= {each for each in program.program.tabled if program.definitions.get(each)}
    for signature in program.definitions:
        component = program.component(signature)
        if signature in chosen_from:
            if component.three_valued:
                what = "a cut together with a recursion through negation"
                raise program.refusal(what, chosen_from[signature])
        elif component.recursive:
            tabled.add(signature)
    for clause in program.clauses():
        negated = (called_atom(each) for each in clause.body if isinstance(each, Naf))
        signatures = (atom.signature for atom in negated if atom)
        tabled.update(each for each in signatures if program.component(each).three_valued)
    return tabled


def _below_cuts(program: OutsideProgram) -> dict[Signature, Clause]:
    """Each predicate that has a cut or is called before one, with the clause of that cut."""
    found: dict[Signature, Clause] = {}
    pending: list[tuple[Atom | None, Clause]] = []
    for clause in program.clauses():
        if cuts := [at for at, each in enumerate(clause.body) if isinstance(each, Cut)]:
            pending += ((called_atom(each), clause) for each in clause.body[: cuts[-1]])
    while pending:
        atom, cut = pending.pop()
        if atom and atom.signature not in found:
            found[atom.signature] = cut
            for clause in program.groundness.clauses(atom.signature):
                pending += ((called_atom(each), cut) for each in clause.body)
    return {each.head.signature: each for each in program.clauses() if Cut() in each.body} | found


def _needs_occurs_check(program: OutsideProgram) -> bool:
    """A term can come to contain itself only through an equation or a repeated variable."""
    structures = (node for node in program.nodes if isinstance(node, Compound | ListTerm))
    if all(map(is_ground, structures)):
        return False
    for clause in program.clauses():
        uses = Counter(node.name for node in walk(clause.head) if type(node) is Var)
        if max(uses.values(), default=0) > 1 or any(type(n) is Equal for n in walk(clause.body)):
            return True
    return False
