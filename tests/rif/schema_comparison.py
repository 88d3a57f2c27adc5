"""Compares schemas/rif with the official schemas on broken copies of valid files.

Run `python -m tests.rif.schema_comparison FILE...` to try every change to those files.
"""

import sys
from collections import Counter
from copy import deepcopy
from functools import cache
from itertools import islice

from lxml import etree

from tests.rif.documents import OFFICIAL_SCHEMAS, ROOT

RIF = "{http://www.w3.org/2007/rif#}"
OFFICIAL = {"core": "CoreRule.xsd", "bld": "BLDRule.xsd", "prd": "PRD.xsd"}
NOTE = f'<id xmlns="{RIF[1:-1]}"><Const type="{RIF[1:-1]}iri">urn:a</Const></id>'


@cache
def schemas(dialect):
    files = ROOT / "schemas" / "rif" / f"{dialect}.xsd", OFFICIAL_SCHEMAS / OFFICIAL[dialect]
    return [etree.XMLSchema(file=str(each)) for each in files]


def changes(samples):
    """`samples` holds one element of each name, to put in other places."""
    yield "remove", lambda it: it.getparent().remove(it)
    yield "repeat", lambda it: it.addnext(deepcopy(it))
    yield "move first", lambda it: it.getparent().insert(0, it)
    yield "empty", lambda it: it.__delitem__(slice(None))
    yield "add text", lambda it: setattr(it, "text", "x y")
    yield "strip attributes", lambda it: it.attrib.clear()
    yield "annotate", lambda it: it.insert(0, etree.fromstring(NOTE))
    for name, value in (("ordered", "yes"), ("ordered", "no"), ("type", "urn:a"), ("x", "y")):
        yield f"set {name}={value}", lambda it, pair=(name, value): it.set(*pair)
    for tag, sample in samples.items():
        name = tag.removeprefix(RIF)
        yield f"rename to {name}", lambda it, tag=tag: setattr(it, "tag", tag)
        yield f"replace by {name}", lambda it, new=sample: it.getparent().replace(it, deepcopy(new))
        yield f"append {name}", lambda it, new=sample: it.append(deepcopy(new))


def broken_copies(roots, every=1):
    """Each change to each element, once for each path of four names that ends in it."""
    elements = [each for root in roots for each in root.iterdescendants("{*}*")]
    by_size = sorted(elements, key=lambda each: -len(etree.tostring(each)))
    samples = {each.tag: each for each in by_size}
    places = {}
    for element in elements:
        path = [each.tag.removeprefix(RIF) for each in (element, *element.iterancestors())]
        places.setdefault("/".join(path[3::-1]), element)
    for number, (path, element) in enumerate(places.items()):
        root, place = _alone(element)
        for name, change in islice(changes(samples), number % every, None, every):
            copy = deepcopy(root)
            change(copy.getroottree().xpath(place)[0])
            yield f"{path}: {name}", copy


def _alone(element):
    """The document without the sentences that do not hold the element, and the element's path."""
    tree = deepcopy(element.getroottree())
    (element,) = tree.xpath(element.getroottree().getpath(element))
    kept = {element, *element.iterancestors()}
    for sentence in list(tree.iter(RIF + "sentence")):
        if sentence not in kept:
            sentence.getparent().remove(sentence)
    return tree.getroot(), tree.getpath(element)


def verdicts(copies):
    """For each copy and dialect: what was done, whether we accept it, and whether they do."""
    for change, copy in copies:
        for dialect in OFFICIAL:
            yield f"{dialect} {change}", *(each.validate(copy) for each in schemas(dialect))


if __name__ == "__main__":
    tally = Counter()
    parsed = [etree.parse(each).getroot() for each in sys.argv[1:]]
    for what, ours, theirs in verdicts(broken_copies(parsed)):
        tally["accepted" if ours else "refused", "agreed" if ours == theirs else "differed"] += 1
        if ours != theirs:
            print("we accept" if ours else "we refuse", what)
    print(dict(tally))
