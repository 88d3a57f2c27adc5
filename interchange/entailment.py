"""OWL 2 RL by our own rule files on the Datalog engine: the reasoner `auto`."""

from collections.abc import Sequence

from interchange.formats.axioms import axioms
from interchange.model import values
from interchange.model.document import FactTable
from interchange.model.formulas import Atom, head_and_body
from interchange.model.namespaces import local_name
from interchange.model.program import Clause, Goal, Program
from interchange.model.terms import Iri, Literal, Term, Var
from interchange.ontology.reasoners import inconsistent
from interchange.ontology.triples import table_of
from interchange.ontology.type_system import TypeSystem
from interchange.ontology.vocabulary import Triple

_S, _P, _O = map(Var, "SPO")


def owl_rl_closure(triples: Sequence[Triple]) -> Sequence[Triple]:
    """Raises InvalidInput, naming the clashes, if the triples are inconsistent."""
    from interchange.engines.datalog import DatalogEngine
    from interchange.passes.theories.triple_rules import OWL_RL, Vocabulary, rules_for, triple

    if not triples:
        return triples
    table = table_of(
        [(s, p, values.canonical(o) if type(o) is Literal else o) for s, p, o in triples]
    )
    vocabulary = Vocabulary(given=dict.fromkeys(table.distinct_terms))
    clauses: list[Clause | FactTable] = [table]
    clashes: list[tuple[str, Goal]] = []
    for each in rules_for((*OWL_RL, "owl-same"), vocabulary, axioms):
        head, body = head_and_body(each.formula)
        if isinstance(head, Atom):
            clauses.append(Clause(head, body, position=each.position))
        elif each.report:
            shown = tuple(Var(name) for name, _ in each.report.details)
            clashes.append((each.report.message, Goal(shown, body)))
    engine = DatalogEngine(Program(tuple(clauses)), TypeSystem(), print)
    closed = [answer.values for answer in engine.solve(Goal((_S, _P, _O), (triple(_S, _P, _O),)))]
    found = [
        _worded(message, goal, answer.values)
        for message, goal in clashes
        for answer in engine.solve(goal)
    ]
    if found:
        raise inconsistent(found)
    return closed  # type: ignore[return-value]


def _worded(message: str, goal: Goal, terms: Sequence[Term]) -> str:
    names = (variable.name for variable in goal.variables)
    return message.format_map(dict(zip(names, map(_spelled, terms), strict=True)))


def _spelled(term: Term) -> str:
    if isinstance(term, Literal):
        return repr(values.lexical(term))
    return local_name(term.value) if isinstance(term, Iri) else "[unnamed]"
