"""Writing a document as an SWI-Prolog module."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from interchange.formats.datalog.writer import Sentence
from interchange.formats.outside.program import OutsideProgram
from interchange.formats.prolog.library import Datatypes, needed_part
from interchange.formats.prolog.spelling import PrologSpeller
from interchange.formats.prolog.strategy import Strategy
from interchange.formats.protocol import Output
from interchange.formats.templates import render
from interchange.model.document import Document, FactTable
from interchange.model.formulas import And, Atom, BuiltinAtom, Equal, Formula
from interchange.model.program import Clause
from interchange.model.terms import Var, anonymous_variable
from interchange.passes.results import gives_result, restate_conditions
from interchange.passes.value_kinds import Kind, value_kinds


class Question(NamedTuple):
    goal: str
    bindings: str  # the items of a list: each variable's name = the variable


def write(document: Document, output: Output) -> str:
    has_floats = Kind.FLOATING in value_kinds(document, output.types)
    if has_floats:
        document = restate_conditions(document, _unifying_its_result)
    program = OutsideProgram(document, "Prolog")
    speller = PrologSpeller(document, program, program.definitions)
    datatypes = Datatypes(program, speller)
    datatypes.check(has_floats)
    strategy = Strategy(program)
    tabled = strategy.tabled()
    definitions = [
        list(speller.sentences(_in_running_order(rules, program, strategy)))
        for signature, rules in program.definitions.items()
        if signature not in strategy.stages
    ]
    definitions.append(list(_forward_steps(program, strategy, speller)))
    code = {goal for sentences in definitions for each in sentences for goal in each.body}
    dynamic = (
        it for it, rules in program.definitions.items() if not rules or it in strategy.stages
    )
    return render(
        "prolog",
        output,
        {"needed": lambda library: needed_part(library, code)},
        legend=speller.legend(),
        occurs_check=strategy.needs_occurs_check(),
        tabled=[speller.indicator(each) for each in program.definitions if each in tabled],
        dynamic=list(map(speller.indicator, dynamic)),
        definitions=list(filter(None, definitions)),
        turns=sorted(set(strategy.stages.values())),
        questions=[_question(answer, speller) for answer in program.answers],
        datatypes=datatypes.facts(),
    )


def _unifying_its_result(condition: Formula, known: frozenset[str]) -> Formula:
    """The library compares a bound result by value, even one that only the caller has bound."""
    if not isinstance(condition, BuiltinAtom) or not gives_result(condition, known):
        return condition
    result, *inputs = condition.args
    computed = anonymous_variable(("result", id(condition)))
    return And((BuiltinAtom(condition.name, (computed, *inputs)), Equal(result, computed)))


def _in_running_order(
    rules: Iterable[Clause | FactTable], program: OutsideProgram, strategy: Strategy
) -> Iterator[Clause | FactTable]:
    for rule in rules:
        if isinstance(rule, Clause) and rule.body:
            rule = replace(rule, body=program.ordered_body(rule, strategy.mode(rule)))
        yield rule


def _forward_steps(
    program: OutsideProgram, strategy: Strategy, speller: PrologSpeller
) -> Iterator[Sentence]:
    """`follows(New, Fact)`, where `New` is a fact just derived or the number of a turn."""
    for signature, turn in strategy.stages.items():
        for rule in program.definitions[signature]:
            steps = strategy.steps(rule) if isinstance(rule, Clause) else [(None, rule)]
            for trigger, step in steps:
                for each in speller.sentences([step], trigger):
                    new = speller.atom(trigger) if trigger else turn
                    yield each._replace(head=f"follows({new}, {each.head})")


def _question(answer: Atom, speller: PrologSpeller) -> Question:
    speller.enter((answer, answer))
    shown = (each for each in answer.args if isinstance(each, Var))
    bindings = (f"{speller.symbol(each.name)} = {speller.term(each)}" for each in shown)
    return Question(speller.atom(answer), ", ".join(bindings))
