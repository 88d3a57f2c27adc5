"""Settles most of a large ground program on numpy columns, and leaves the rest to propagation.

A round drops the instances that have a false condition or a true head, and concludes the heads of
those whose conditions are all true. It looks at every instance, so it pays only while many go.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from interchange.engines.datalog.block import Block
from interchange.engines.datalog.indexes import Column
from interchange.engines.datalog.magic import Instances
from interchange.engines.datalog.relation import Relation
from interchange.engines.datalog.rules import Predicate, Read, Sense
from interchange.engines.datalog.store import Store
from interchange.model.limits import check_time

_LEAST_SHARE_DROPPED = 1 / 100


class _Atoms(NamedTuple):
    """The atoms of one predicate, and what is known of each."""

    block: Block
    true: Column
    assumed: Column  # true or undefined, whatever these instances say


class _Shape(NamedTuple):
    """One rule's open instances, with an atom's number for the head and for each condition."""

    reads: list[Read[Predicate]]
    places: Column
    atoms: list[Column]


def narrow(found: Sequence[tuple[Instances, int]], store: Store) -> list[list[list[int]]]:
    """Add what is true to the store, and give the columns of each rule's open instances.

    With each rule comes the number of its first instance that is new.
    """
    tables = [_new_rows(each.task.target, start) for each, start in found]
    atoms, shapes = _numbered([each for each, _ in found], tables, store)
    remaining = sum(len(shape.places) for shape in shapes)
    while remaining:
        check_time()
        possible = {name: each.assumed | each.true for name, each in atoms.items()}
        for reads, _, (heads, *_) in shapes:
            possible[reads[0].source][heads] = True
        shapes = [_advanced(shape, atoms, possible) for shape in shapes]
        before, remaining = remaining, sum(len(shape.places) for shape in shapes)
        if before - remaining <= before * _LEAST_SHARE_DROPPED:
            break
    for predicate in dict.fromkeys(each.head.source for each, _ in found):
        _record(atoms[predicate], store[predicate].true)
    return [
        [column.take(shape.places).tolist() for column in table]
        for table, shape in zip(tables, shapes, strict=True)
    ]


def _new_rows(relation: Relation, start: int) -> list[Column]:
    return [column[start : relation.visible] for column in relation.as_block().columns]


def _numbered(
    rules: Sequence[Instances], tables: Sequence[list[Column]], store: Store
) -> tuple[dict[Predicate, _Atoms], list[_Shape]]:
    blocks: dict[Predicate, Block] = {}
    shapes = []
    for rule, table in zip(rules, tables, strict=True):
        named, length = dict(zip(rule.variables, table, strict=True)), len(table[0])
        shape = _Shape([rule.head, *rule.conditions], np.arange(length), [])
        for read in shape.reads:
            columns = [
                named[each] if isinstance(each, str) else np.full(length, each, np.int32)
                for each in read.args or (0,)
            ]
            block = blocks.setdefault(read.source, Block(len(columns)))
            block.add(columns)
            shape.atoms.append(block.numbers_of(columns))
        shapes.append(shape)
    atoms = {
        name: _Atoms(block, _among(block, store[name].true), _among(block, store[name].possible))
        for name, block in blocks.items()
    }
    return atoms, shapes


def _among(block: Block, relation: Relation) -> Column:
    if not relation.visible or not relation.arity:
        return np.full(block.size, bool(relation.visible))
    columns = [column[: block.size] for column in block.columns]
    return relation.as_block().counts(tuple(range(relation.arity)), columns, relation.visible) > 0


def _advanced(
    shape: _Shape, atoms: dict[Predicate, _Atoms], possible: dict[Predicate, Column]
) -> _Shape:
    concluded, heads = atoms[shape.reads[0].source].true, shape.atoms[0]
    may_hold, holds = np.ones(len(heads), bool), np.ones(len(heads), bool)
    for read, numbers in zip(shape.reads[1:], shape.atoms[1:], strict=True):
        surely, perhaps = atoms[read.source].true.take(numbers), possible[read.source].take(numbers)
        may_hold &= perhaps if read.sense is Sense.PRESENT else ~surely
        holds &= surely if read.sense is Sense.PRESENT else ~perhaps
    concluded[heads[holds]] = True
    kept = (may_hold & ~concluded.take(heads)).nonzero()[0]
    return _Shape(shape.reads, shape.places.take(kept), [each.take(kept) for each in shape.atoms])


def _record(atoms: _Atoms, relation: Relation) -> None:
    if not atoms.true.any():
        return
    if relation.arity:
        block = relation.as_block()
        block.add([column[: atoms.block.size][atoms.true] for column in atoms.block.columns])
        relation.size = block.size
    else:
        relation.add([()])
    relation.publish()
