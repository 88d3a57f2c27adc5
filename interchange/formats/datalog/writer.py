"""Writing a document as Datalog text."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, groupby
from operator import itemgetter
from typing import NamedTuple

from interchange.formats.datalog.spelling import (
    Speller,
    exact_variable,
    plain_or_quoted,
    quote_first_word,
    quoted,
)
from interchange.formats.datalog.vocabulary import DIRECTIVES
from interchange.formats.naming import capitalised, unused, variable_names
from interchange.formats.protocol import Output
from interchange.formats.templates import render
from interchange.model.diagnostics import NotExpressible
from interchange.model.document import Assertion, Document, FactTable, Query, Statement
from interchange.model.formulas import FALSE, Atom, conjuncts, head_and_body
from interchange.model.namespaces import WELL_KNOWN_PREFIXES
from interchange.model.terms import Var


class Sentence(NamedTuple):
    """What the template lays out. `kind` is fact, rule, constraint or query."""

    kind: str
    head: str
    body: tuple[str, ...] = ()


def write(document: Document, output: Output) -> str:
    speller = Speller(document.prefixes)
    tabled = [f"{speller.term(predicate)}/{arity}" for predicate, arity in document.tabled]
    sentences = list(_sentences(document, speller))
    prefixes = speller.prefixes.used.items() - WELL_KNOWN_PREFIXES.items()
    return render(
        "datalog",
        output,
        {"quoted": quoted, "name": plain_or_quoted},
        prefixes=sorted(prefixes),
        ontologies=[output.reference(each) for each in document.ontologies],
        reasoner=document.reasoner,
        typing=document.typing,
        tabled=tabled,
        sentences=sentences,
    )


def _sentences(document: Document, speller: Speller) -> Iterator[Sentence]:
    for file, statements in groupby(document.leaves(), _file_of_table):
        spelled = [(each, _spelled(each, speller)) for each in statements]
        if file is None:
            yield from chain.from_iterable(sentences for _, sentences in spelled)
            continue
        # Reading sorts interleaved facts into tables; their lines give the author's order back.
        numbered = (zip(_lines(table), facts, strict=True) for table, facts in spelled)
        yield from (fact for _, fact in sorted(chain.from_iterable(numbered), key=itemgetter(0)))


def _lines(statement: Statement) -> Sequence[int]:
    return statement.lines or () if isinstance(statement, FactTable) else ()


def _file_of_table(statement: Statement) -> str | None:
    return statement.position.file if statement.position and _lines(statement) else None


def _spelled(statement: Statement, speller: Speller) -> list[Sentence]:
    try:
        if isinstance(statement, FactTable):
            return list(_facts(statement, speller))
        return [_sentence(statement, speller)]
    except NotExpressible as refusal:
        raise refusal.at(statement.position) from None


def _facts(table: FactTable, speller: Speller) -> Iterator[Sentence]:
    first = next(table.rows())
    opening = speller.atom(Atom(table.predicate, first)).removesuffix(speller.terms(first) + ")")
    term = cache(speller.term)
    for row in table.rows():
        yield Sentence("fact", f"{opening}{', '.join(map(term, row))})")


def _sentence(statement: Statement, speller: Speller) -> Sentence:
    if not isinstance(statement, Assertion | Query):
        return Sentence("fact", speller.refuse(statement))
    speller.variables = _variable_spellings(statement)
    if isinstance(statement, Query):
        goals = tuple(map(speller.formula, conjuncts(statement.formula)))
        return Sentence("query", "", goals or ("true",))
    head, body = head_and_body(statement.formula)
    if head == FALSE:
        first, *others = list(map(speller.formula, body)) or ["true"]
        return Sentence("constraint", "", (quote_first_word(first, DIRECTIVES), *others))
    conclusion = speller.formula(head)
    return Sentence("rule" if body else "fact", conclusion, tuple(map(speller.formula, body)))


def _variable_spellings(statement: Assertion | Query) -> dict[str, str]:
    """Answers and violations show names, so there a hidden variable stays hidden."""
    names = variable_names(statement.formula, capitalised, "_")
    is_query = isinstance(statement, Query)
    if not is_query and head_and_body(statement.formula)[0] != FALSE:
        return names
    hidden: set[str] = set()
    for name, spelling in names.items():
        if Var(name).anonymous:
            names[name] = spelling if spelling == "_" else unused("_V", hidden)
        elif is_query:
            names[name] = exact_variable(name)
    return names
