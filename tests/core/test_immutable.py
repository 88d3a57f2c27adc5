from dataclasses import field, replace

from interchange.model.immutable import immutable


def test_it_behaves_as_a_dataclass():
    @immutable(slots=True, kw_only=True)
    class Placed:
        line: int = field(default=0, compare=False)

    @immutable(slots=True)
    class Named(Placed):
        name: str
        notes: tuple = field(default_factory=tuple, repr=False)

    first, second = Named("a", line=1), Named("a", line=2)
    assert first == second != Placed(line=2)
    assert len({first, second, Named("b")}) == 2
    assert repr(replace(first, name="c")).endswith("Named(line=1, name='c')")
    assert Named.__match_args__ == ("name", "notes")
