"""Slots and rests, in atoms and in terms."""

import pytest

from tests.sld.running import answers

RULES = """
car(make->fiat; year->1999).
row(a, b, c).
sale(order[item->tea; count->2]).
sale(order[tag->new; tag->red]).
call(f[a, b]).
same(?X, ?X).
"""


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("car(year->?Y; make->?M)", ["1999, fiat"]),
        ("car(make->?M)", []),
        ("car(make->?M !?)", ["fiat"]),
        ("car(make->fiat !?Rest)", ["[year->1999]"]),
        ("car(colour->?C !?)", []),
        ("car(?Name->fiat !?)", ["make"]),
        ("row(a|?Rest)", ["[b, c]"]),
        ("row(a, b, c|?Rest)", ["[]"]),
        ("row(a, b, c, ?|?)", []),
        ("sale(order[count->?N; item->?I])", ["2, tea"]),
        ("sale(order[count->?N])", []),
        ("sale(order[tag->?T !?])", ["new", "red"]),
        ("call(f[?First|?Rest])", ["a, [b]"]),
        ("same(f[a->1 !?R], f[b->2 !?S]), same(?R, [b->2; c->3])", ["[b->2; c->3], [a->1; c->3]"]),
        ("same(f[a->1 !?R], f[b->2 !?R])", []),
        ("same(?X, f[a->?X])", []),
    ],
)
def test_matching(query, expected):
    assert answers(RULES, query, "posl") == expected
