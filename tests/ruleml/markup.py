"""Short ways to write RuleML in tests."""

from pathlib import Path

import interchange

ROOT = Path(__file__).parents[2]
CORPORA = ROOT / "corpora" / "ruleml"
OFFICIAL_SCHEMAS = ROOT.parent / "shared" / "official-schemas" / "ruleml"
SPEC = "http://ruleml.org/spec"
XSD = "http://www.w3.org/2001/XMLSchema#"


def tag(name, *children, **attributes):
    written = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{name}{written}>{''.join(children)}</{name}>"


def term(value):
    """Markup stays, ?x is a variable, an int is Data, and other text is an Ind."""
    if isinstance(value, int):
        return f'<Data xsi:type="xs:integer">{value}</Data>'
    if value.startswith("<"):
        return value
    return tag("Var", value[1:]) if value.startswith("?") else tag("Ind", value)


def holding(name, *terms, **attributes):
    return tag(name, *map(term, terms), **attributes)


def atom(relation, *terms, **attributes):
    operator = tag("Rel", iri=relation) if ":" in relation else tag("Rel", relation)
    return holding("Atom", operator, *terms, **attributes)


def slot(name, value):
    return holding("slot", name, value)


def rule(conclusion, *premises):
    return tag("Implies", tag("if", tag("And", *premises)), tag("then", conclusion))


def document(*acts, version="1.02"):
    """Each act is on its own line, the first on line 2."""
    namespace = SPEC if version >= "1" else f"http://www.ruleml.org/{version}/xsd"
    root = (
        f'<RuleML xmlns="{namespace}" xmlns:xs="{XSD[:-1]}" xmlns:ex="http://example.org/ns#"'
        f' xmlns:swrlb="http://www.w3.org/2003/11/swrlb#" xmlns:xsi="{XSD[:-1]}-instance"'
        f' xsi:schemaLocation="{namespace} http://example.org/{version}/xsd/any.xsd">'
    )
    return "\n".join([root, *acts, "</RuleML>"])


def asserting(*clauses, ask=None, version="1.02"):
    """Each clause is on its own line, the first on line 3."""
    query = [tag("Query", ask)] if ask else []
    return document("<Assert>", *clauses, "</Assert>", *query, version=version)


def shown(value):
    """A term as text, with its structure."""
    if value.kind not in ("compound", "list"):
        return value.value
    parts = [*map(shown, value.args), *(f"{shown(n)}->{shown(v)}" for n, v in value.slots)]
    inside = ",".join(parts)
    return f"[{inside}]" if value.kind == "list" else f"{shown(value.functor)}({inside})"


def results(text, engine="auto", **options):
    """For each of the document's queries, its sorted rows, each as one text."""
    return [
        sorted(" ".join(shown(row[name]) for name in result.variables) for row in result)
        for result in interchange.loads(text, **options).run(engine=engine)
    ]


def answers(*clauses, ask, version="1.02", **options):
    (rows,) = results(asserting(*clauses, ask=ask, version=version), **options)
    return rows
