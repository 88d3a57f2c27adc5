"""What an entry in the table of built-ins is, and the ways to make one."""

from collections.abc import Callable, Iterable, Sequence, Set
from dataclasses import replace
from itertools import chain, repeat
from typing import Any, TypeAlias

from interchange.builtins.domains import Domain, OutsideDomain, anything, as_term
from interchange.builtins.ordering import is_result
from interchange.model.immutable import immutable
from interchange.model.terms import Term
from interchange.model.traversal import free_variables

Arguments: TypeAlias = Sequence[Term | None]


@immutable(slots=True, kw_only=True)
class Builtin:
    """A relation over ground terms. For a function the result is the first argument.

    An argument outside the domain gives no solution. Results are canonical. An engine needs only
    `ready` and `solve`; `function` and `test` are shortcuts to the same results.
    """

    name: str
    min_arity: int  # as a relation
    max_arity: int | None
    # Given which arguments are ground, can it run?
    ready: Callable[[Sequence[bool]], bool]
    # Takes None for each argument that is not ground and gives whole rows. The caller unifies the
    # columns that it left open and ignores the others.
    solve: Callable[[Arguments], Iterable[Sequence[Term]]]
    # Set for a function: from all inputs to the result, or to None. A result that the caller has
    # already is compared by `ordering.is_result`.
    function: Callable[..., Term | None] | None = None
    # Set for a predicate that only runs with every argument ground.
    test: Callable[..., bool] | None = None

    def takes(self, arity: int) -> bool:
        return self.min_arity <= arity and (self.max_arity is None or arity <= self.max_arity)

    def can_run(self, args: Iterable[Term], bound: Set[str]) -> bool:
        """`ready`, given the names of the variables that have values."""
        return self.ready([free_variables(each).keys() <= bound for each in args])


@immutable(slots=True)
class Parameters:
    """The domain of each input. The last `optional` may be left out; `repeated` adds any more."""

    domains: tuple[Domain, ...]
    optional: int = 0
    repeated: Domain | None = None

    def arities(self, results: int) -> tuple[int, int | None]:
        most = len(self.domains) + results
        return most - self.optional, None if self.repeated else most

    def read(self, terms: Sequence[Term]) -> list[Any]:
        least, most = self.arities(0)
        if len(terms) < least or (most is not None and len(terms) > most):
            raise OutsideDomain
        domains = chain(self.domains, repeat(self.repeated or anything))
        return [domain(term) for domain, term in zip(domains, terms, strict=False)]


# What Python's own operations raise for arguments outside their domain is among these.
UNDEFINED = (ValueError, ArithmeticError)


def inputs_ground(ground: Sequence[bool]) -> bool:
    return all(ground[1:])


def function(
    name: str,
    compute: Callable[..., Any],
    *domains: Domain,
    optional: int = 0,
    repeated: Domain | None = None,
) -> Builtin:
    """An entry for a Python function of the domains' values."""
    parameters = Parameters(domains, optional, repeated)

    def evaluate(*terms: Term) -> Term | None:
        try:
            return as_term(compute(*parameters.read(terms)))
        except UNDEFINED:
            return None

    return term_function(name, evaluate, *parameters.arities(1))


def term_function(
    name: str, evaluate: Callable[..., Term | None], min_arity: int, max_arity: int | None
) -> Builtin:
    def solve(arguments: Sequence[Any]) -> Iterable[Sequence[Term]]:
        given, *inputs = arguments
        result = evaluate(*inputs)
        if result is None or (given is not None and not is_result(result, given)):
            return ()
        return ((given or result, *inputs),)

    return Builtin(
        name=name,
        min_arity=min_arity,
        max_arity=max_arity,
        ready=inputs_ground,
        solve=solve,
        function=evaluate,
    )


def predicate(
    name: str, decide: Callable[..., object], *domains: Domain, optional: int = 0
) -> Builtin:
    """An entry for a Python test of the domains' values."""
    parameters = Parameters(domains, optional)

    def test(*terms: Term) -> bool:
        try:
            return bool(decide(*parameters.read(terms)))
        except UNDEFINED:
            return False

    return term_predicate(name, test, *parameters.arities(0))


def term_predicate(
    name: str, test: Callable[..., bool], min_arity: int, max_arity: int | None
) -> Builtin:
    def solve(arguments: Sequence[Any]) -> Iterable[Sequence[Term]]:
        return (arguments,) if test(*arguments) else ()

    return Builtin(
        name=name, min_arity=min_arity, max_arity=max_arity, ready=all, solve=solve, test=test
    )


def generator(
    name: str,
    generate: Callable[..., Iterable[Any]],
    *domains: Domain,
    optional: int = 0,
    output: int = 0,
) -> Builtin:
    """An entry whose argument at `output` takes each value that the others generate."""
    parameters = Parameters(domains, optional)

    def solve(arguments: Sequence[Any]) -> Iterable[Sequence[Term]]:
        before, given, after = arguments[:output], arguments[output], arguments[output + 1 :]
        try:
            results = dict.fromkeys(map(as_term, generate(*parameters.read([*before, *after]))))
        except UNDEFINED:
            return ()
        if given is not None:
            return (arguments,) if any(is_result(each, given) for each in results) else ()
        return [(*before, result, *after) for result in results]

    min_arity, max_arity = parameters.arities(1)
    return Builtin(
        name=name,
        min_arity=min_arity,
        max_arity=max_arity,
        ready=lambda ground: all(ground[:output]) and all(ground[output + 1 :]),
        solve=solve,
    )


def invertible(forward: Builtin, take_apart: Callable[[Term], Sequence[Any]]) -> Builtin:
    """A function that also runs from its result back to all its inputs."""

    def solve(arguments: Arguments) -> Iterable[Sequence[Term]]:
        result, *inputs = arguments
        if result is None or None not in inputs:
            return forward.solve(arguments)
        try:
            parts = [as_term(part) for part in take_apart(result)][: len(inputs)]
        except UNDEFINED:
            return ()
        pairs = list(zip(parts, inputs, strict=True))
        if all(given is None or is_result(part, given) for part, given in pairs):
            return ((result, *(given or part for part, given in pairs)),)
        return ()

    return replace(forward, ready=lambda ground: ground[0] or all(ground[1:]), solve=solve)
