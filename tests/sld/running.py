"""Asks the SLD engine through the public API, and spells its answers."""

import interchange


def spelled(rows):
    return [", ".join(map(str, row.values())) for row in rows]


def ask(rules, query, format="datalog", **options):
    return interchange.loads(rules, format, **options).query(query, engine="sld")


def answers(rules, query, format="datalog", **options):
    """The true answers, sorted. A closed query that holds gives one empty text."""
    return sorted(spelled(ask(rules, query, format, **options)))
