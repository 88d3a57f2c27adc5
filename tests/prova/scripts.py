"""What the Prova tests share."""

import interchange


def rows(result):
    return [", ".join(map(str, answer.values())) for answer in result]


def solutions(script, query=None, format="prova"):
    """The answers to `query`, or to the script's last directive, spelled in Prova."""
    base = interchange.loads(script, format)
    return rows(base.query(query)) if query else [*map(rows, base.run())][-1]


def written(text, format="prova", to="prova"):
    return interchange.loads(text, format).dumps(to)
