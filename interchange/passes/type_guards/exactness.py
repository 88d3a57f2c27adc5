"""Making sure that guards give the answers of typed unification."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from interchange.model.diagnostics import NotExpressible
from interchange.model.document import Assertion, Document, FactTable, Query, Statement
from interchange.model.formulas import FALSE, Atom, BuiltinAtom, Count, Cut, Equal, Formula, Naf
from interchange.model.namespaces import local_name
from interchange.model.program import Clause, Goal, Signature, definitions_of
from interchange.model.terms import Compound, Iri, Symbol, Var
from interchange.model.traversal import free_variables, rewrite, walk
from interchange.passes.context import Context
from interchange.passes.flat_rules import parts_of
from interchange.passes.groundness import Groundness, Mode
from interchange.passes.local_variables import hide_local_variables
from interchange.passes.type_flow import Conflict, TypeFlow, listing_variables

_ASKED = Atom(Compound(Symbol("asked")))
_LISTED = Compound(Symbol("listed"))
_LITERALS = (Atom, BuiltinAtom, Equal, Naf, Count)
_HINT = "choose a format with types: ruleml, posl, prova or datalog"

Listed = set[tuple[Statement, str]]


def listed_variables(document: Document, context: Context) -> Listed:
    """The variables of facts that run through their class. Raises `NotExpressible`.

    The answers that must be kept are those of the document's queries and constraints. If it has no
    query, they are those of an open question to each predicate.
    """
    analysis = _Analysis(document, context)
    asks = any(isinstance(each, Query) for each in document.leaves())
    found = analysis.listed(everything=not asks)
    if isinstance(found, Conflict):
        message = f"the target has no types, and guards cannot replace them: {found.reason}"
        raise NotExpressible.because(message, found.position, _HINT)
    doubt = analysis.listed(everything=True) if asks else None
    if isinstance(doubt, Conflict):
        message = f"guards keep the answers of these queries, but not of all others: {doubt.reason}"
        context.log.warn("types-as-guards", message, doubt.position, _HINT)
    return found


class _Analysis:
    def __init__(self, document: Document, context: Context) -> None:
        self._types, self._typing = context.types, document.typing or "paper"
        self._facts: list[tuple[Statement, Clause]] = []
        self._rules: list[Clause | FactTable] = []
        nodes = list(walk(document.statements))
        self._typed_constants = {n for n in nodes if isinstance(n, Symbol | Iri) and n.type}
        self._has_typed_variables = any(type(node) is Var and node.type for node in nodes)
        self._unreadable: Conflict | None = None
        for statement in document.leaves():
            if isinstance(statement, FactTable):
                self._rules.append(statement)
            elif isinstance(statement, Assertion | Query):
                self._add(statement, context)

    def _add(self, statement: Assertion | Query, context: Context) -> None:
        for each in hide_local_variables(statement, context.names):
            assert isinstance(each, Assertion | Query)
            head, body = parts_of(each)
            if isinstance(each, Query) or head == FALSE:
                head, body = _ASKED, () if body == (FALSE,) else body
            literals = (it for it in walk((head, body)) if isinstance(it, Formula))
            if odd := next(filter(_is_beyond_analysis, literals), None):
                what = "a cut" if isinstance(odd, Cut) else "a formula that is no flat atom"
                self._unreadable = Conflict(f"typed variables occur beside {what}", each.position)
            if isinstance(head, Atom):
                clause = Clause(head, body, each.ordered, position=each.position)
                self._rules.append(clause := rewrite(clause, _positional))
                if self._typing == "paper" and listing_variables(clause):
                    self._facts.append((statement, clause))

    def listed(self, everything: bool) -> Listed | Conflict:
        if self._unreadable and self._has_typed_variables:
            return self._unreadable
        definitions = definitions_of(self._rules)
        roots = [*definitions] if everything else [_ASKED.signature]
        questions = [Clause(_ASKED, (_open_question(each),)) for each in roots]
        typed = definitions_of([*self._rules, *questions])
        flow = TypeFlow(typed, self._types, self._typing)
        guarded = flow.read_as_guards(Goal((), (_ASKED,)))
        if isinstance(guarded, Conflict):
            return guarded
        listing = {
            clause: [it for it in listing_variables(clause) if (clause, it.name) not in guarded]
            for _, clause in self._facts
        }
        conflict = self._left_free(roots, listing) or (everything and self._two_faced(listing))
        return conflict or {
            (fact, it.name) for fact, clause in self._facts for it in listing[clause]
        }

    def _left_free(
        self, roots: list[Signature], listing: Mapping[Clause, list[Var]]
    ) -> Conflict | None:
        """A guard can test a value, but cannot stay with a variable that has none."""

        def with_lists(rule: Clause | FactTable) -> Clause | FactTable:
            if isinstance(rule, Clause) and not rule.body and (listed := listing.get(rule)):
                return replace(rule, body=(Atom(_LISTED, tuple(listed)),))
            return rule

        groundness = Groundness(definitions_of(map(with_lists, self._rules)))
        modes = groundness.weakest_modes(dict(_runnable_modes(roots, groundness)))
        for signature, mode in modes.items():
            for clause in groundness.clauses(signature):
                ground = groundness.schedule(clause, mode).ground
                for name, variable in free_variables(clause).items():
                    if variable.type and name not in ground:
                        what = "a variable" if variable.anonymous else name
                        reason = f"{what} of the type {local_name(variable.type)} may stay unbound"
                        return Conflict(reason, clause.position)
        return None

    def _two_faced(self, listing: Mapping[Clause, list[Var]]) -> Conflict | None:
        """A later question may give a typed constant to a variable that is written as a list."""
        for clause, listed in listing.items():
            for name, type, _ in listed:
                if any(self._types.admits(type or "", each) for each in self._typed_constants):
                    reason = f"{name} both lists the members of a class and tests other values"
                    return Conflict(reason, clause.position)
        return None


def _runnable_modes(
    roots: list[Signature], groundness: Groundness
) -> Iterator[tuple[Signature, Mode]]:
    """Open, unless a rule needs its arguments given."""
    for signature in roots:
        free = (False,) * signature[1]
        stuck = any(groundness.schedule(each, free).stuck for each in groundness.clauses(signature))
        yield signature, (stuck,) * signature[1]


def _open_question(signature: Signature) -> Atom:
    return Atom(signature[0], tuple(Var(str(place)) for place in range(signature[1])))


def _is_beyond_analysis(formula: Formula) -> bool:
    if isinstance(formula, Atom):
        return bool(formula.rest or formula.slot_rest or formula.oid)
    return not isinstance(formula, _LITERALS)


def _positional(node: Any) -> Any:
    if not isinstance(node, Atom) or not node.slots:
        return node
    names, fillers = zip(*sorted(node.slots, key=lambda slot: repr(slot.name)), strict=True)
    return Atom(Compound(node.predicate, names), (*node.args, *fillers))
