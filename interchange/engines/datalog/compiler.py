"""From clauses to rules over numbered terms. A predicate is compiled when a goal first needs it."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from itertools import count

from interchange.builtins.definition import Builtin
from interchange.builtins.table import required
from interchange.engines.datalog import computations
from interchange.engines.datalog.dictionary import Dictionary
from interchange.engines.datalog.rules import (
    Argument,
    Condition,
    Predicate,
    Read,
    Rule,
    Sense,
    names_in,
)
from interchange.engines.datalog.structures import STRUCTURES
from interchange.model.diagnostics import (
    EngineUnsupported,
    InterchangeError,
    InvalidInput,
    Position,
)
from interchange.model.document import FactTable
from interchange.model.formulas import Atom, BuiltinAtom, Count, Equal, Formula, Naf
from interchange.model.limits import check_time
from interchange.model.namespaces import AUXILIARY, PRIMITIVE, local_name
from interchange.model.program import Clause, Goal, Signature, Unrunnable
from interchange.model.terms import Compound, Iri, ListTerm, Symbol, Term, Var
from interchange.model.traversal import free_variables, is_ground, variables
from interchange.ontology.type_system import TypeSystem
from interchange.passes.type_flow import listing_variables

QUERY = "the query"
USE_SLD = "use --engine sld or --engine auto"


class Compiler:
    """`guarded` holds the typed variables of facts that test their argument and never bind it."""

    def __init__(
        self,
        definitions: Mapping[Signature, Sequence[Clause | FactTable]],
        types: TypeSystem,
        typing: str,
        guarded: Collection[tuple[Clause, str]],
    ) -> None:
        self.dictionary = Dictionary()
        self.types = types
        self.typing = typing
        self.guarded = guarded
        self._definitions = definitions
        self._predicates: dict[Signature, Predicate] = {}
        self._classes: dict[str, Predicate] = {}
        self._uncompiled: list[Signature] = []

    def goal(self, goal: Goal) -> Predicate:
        """A predicate whose facts are the goal's answers."""
        answers = Predicate(QUERY, len(goal.variables))
        _RuleWriter(self, answers, goal.ordered, goal.position).write(goal.variables, goal.body)
        while self._uncompiled:
            self._define(self._uncompiled.pop())
        return answers

    def predicate(self, signature: Signature) -> Predicate:
        if signature not in self._predicates:
            self._predicates[signature] = Predicate(_subject(signature[0]), signature[1])
            self._uncompiled.append(signature)
        return self._predicates[signature]

    def has_used(self, signature: Signature) -> bool:
        return signature in self._predicates

    def members(self, type: str) -> Predicate:
        if type not in self._classes:
            facts = [(each,) for each in self.types.members(type)]
            self._classes[type] = Predicate(type, 1, facts=[*facts])
        return self._classes[type]

    def _define(self, signature: Signature) -> None:
        predicate = self._predicates[signature]
        for each in self._definitions.get(signature, ()):
            check_time()
            if isinstance(each, FactTable):
                predicate.facts.append(each)
            elif not each.body and is_ground(each.head.args):
                predicate.facts.append(each.head.args)
            else:
                writer = _RuleWriter(self, predicate, each.ordered, each.position)
                writer.write(each.head.args, each.body, self._enumerated(each))

    def _enumerated(self, clause: Clause) -> list[str]:
        listing = listing_variables(clause) if self.typing == "paper" else ()
        return [each.name for each in listing if (clause, each.name) not in self.guarded]


def _subject(predicate: Term) -> str:
    if isinstance(predicate, Symbol):
        return f"the rule for {predicate.name}"
    if isinstance(predicate, Iri) and not predicate.value.startswith(AUXILIARY):
        return f"the rule for {local_name(predicate.value)}"
    return "the rule"


class _RuleWriter:
    """Adds one rule to a predicate."""

    def __init__(
        self, compiler: Compiler, predicate: Predicate, ordered: bool, position: Position | None
    ) -> None:
        self._compiler = compiler
        self._dictionary = compiler.dictionary
        self._rule = Rule(predicate, (), ordered=ordered, position=position)
        self._body: list[Condition] = []
        self._known: set[str] = set()  # bound by the conditions written so far
        self._uses: Counter[str] = Counter()  # in how many conditions, or the head, a name stands
        self._numbers = count()

    def write(
        self, head: Sequence[Term], body: Sequence[Formula], enumerated: Collection[str] = ()
    ) -> None:
        rule = self._rule
        parts = [variables(tuple(head)), *map(free_variables, body)]
        self._uses.update(name for part in parts for name in part)
        try:
            rule.head = self._arguments(head)
            for formula in body:
                self._add(formula)
        except InterchangeError as fault:
            rule.fault = fault
        else:
            for name, type in {v.name: v.type for part in parts for v in part.values()}.items():
                if type and not self._is_local_to_negation(name, body, parts):
                    self._add_type(name, type, name in enumerated)
            rule.body = tuple(self._body)
        rule.predicate.rules.append(rule)

    def _is_local_to_negation(
        self, name: str, body: Sequence[Formula], parts: Sequence[Mapping[str, Var]]
    ) -> bool:
        places = zip(body, parts[1:], strict=True)
        return self._uses[name] == 1 and any(type(f) is Naf and name in p for f, p in places)

    def _add_type(self, name: str, type: str, enumerated: bool) -> None:
        compiler = self._compiler
        if enumerated:
            self._body.append(Read(compiler.members(type), (name,)))
        else:
            admits = partial(compiler.types.admits, type, typing=compiler.typing)
            self._body.append(computations.guard(name, admits, self._dictionary))

    def _add(self, formula: Formula) -> None:
        position = self._rule.position
        match formula:
            case Atom():
                predicate = self._compiler.predicate(formula.signature)
                self._body.append(Read(predicate, self._arguments(formula.args)))
                self._known.update(variables(formula.args))
            case Equal(left, right):
                self._add_equation(left, right)
            case BuiltinAtom(_, terms):
                builtin, args = self._builtin(formula), self._arguments(terms)
                call = computations.builtin_call(builtin, args, self._known, self._dictionary)
                self._body.append(call)
                self._known |= names_in(call.modes[0].outputs)
            case Naf(inner):
                self._add_negation(inner)
            case Count(result, counted, atom):
                inside = variables(atom)
                own = [inside[each.name] for each in counted if each.name in inside]
                group = [each for each in inside.values() if each not in own]
                source = self._auxiliary([*group, *own], atom)
                args, total = self._arguments(group), self._arguments([result])
                self._body.append(Read(source, args, Sense.COUNT, total))
                self._known |= names_in(total)
            case Unrunnable(reason, hint):
                raise InvalidInput.of("not-executable", reason, position, hint)
            case _:
                message = "the Datalog engine cannot run a cut"
                raise EngineUnsupported.because(message, position, USE_SLD)

    def _add_equation(self, left: Term, right: Term) -> None:
        if pairs := _corresponding_parts(left, right):
            for pair in pairs:
                self._add_equation(*pair)
            return
        self._body.append(computations.identical(*self._arguments([left, right])))
        sides = variables(left).keys(), variables(right).keys()
        if any(side <= self._known for side in sides):
            self._known.update(*sides)

    def _add_negation(self, formula: Formula) -> None:
        inside = variables(formula).values()
        shared = [each for each in inside if self._uses[each.name] > 1]
        match formula if len(shared) == len(inside) else None:
            case Atom(_, terms) as atom if not any(isinstance(t, STRUCTURES) for t in terms):
                source = self._compiler.predicate(atom.signature)
                self._body.append(Read(source, self._arguments(terms), Sense.ABSENT))
            case Equal(left, right):
                self._body.append(computations.different(*self._arguments([left, right])))
            case BuiltinAtom(_, terms) as call:
                builtin, args = self._builtin(call), self._arguments(terms)
                self._body.append(computations.failing_call(builtin, args, self._dictionary))
            case _:
                source = self._auxiliary(shared, formula)
                self._body.append(Read(source, self._arguments(shared), Sense.ABSENT))

    def _auxiliary(self, head: Sequence[Var], formula: Formula) -> Predicate:
        rule = self._rule
        predicate = Predicate(rule.predicate.subject, len(head))
        _RuleWriter(self._compiler, predicate, rule.ordered, rule.position).write(head, [formula])
        return predicate

    def _builtin(self, call: BuiltinAtom) -> Builtin:
        position = self._rule.position
        if call.name.startswith(PRIMITIVE):
            message = f"the Datalog engine cannot run Prova's {call.name.removeprefix(PRIMITIVE)}"
            raise EngineUnsupported.because(message, position, USE_SLD)
        return required(call.name, len(call.args), position)

    def _arguments(self, terms: Sequence[Term]) -> tuple[Argument, ...]:
        return tuple([self._argument(term) for term in terms])

    def _argument(self, term: Term) -> Argument:
        if type(term) is Var:
            return term.name
        if not isinstance(term, STRUCTURES) or is_ground(term):
            return self._dictionary[term]
        whole = Var(f"_#structure {next(self._numbers)}").name
        self._body.append(computations.structure(whole, term, self._dictionary))
        return whole


def _corresponding_parts(left: Term, right: Term) -> list[tuple[Term, Term]]:
    """Equations between the parts of two structures that say the same, if there are any."""
    if not isinstance(left, STRUCTURES) or not isinstance(right, STRUCTURES):
        return []
    if left.type != right.type or any(side.slots or side.slot_rest for side in (left, right)):
        return []
    pairs = list(zip(left.args, right.args, strict=False))
    if type(left) is ListTerm and type(right) is ListTerm:
        return pairs and [*pairs, (_tail(left, len(pairs)), _tail(right, len(pairs)))]
    if type(left) is Compound and type(right) is Compound:
        tails = _tail(left, len(pairs)), _tail(right, len(pairs))
        return [(left.functor, right.functor), *pairs, tails]
    return []


def _tail(term: Compound | ListTerm, start: int) -> Term:
    if start == len(term.args) and term.rest is not None:
        return term.rest
    return ListTerm(term.args[start:], term.rest)
