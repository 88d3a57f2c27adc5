"""OWL/XML, with Protégé's SWRL rules, mapped to the triples that mean the same."""

import re
from collections.abc import Callable
from functools import partial
from itertools import pairwise

from interchange.model.diagnostics import MOST_ERRORS, Diagnostic, InvalidInput
from interchange.model.namespaces import RDF, WELL_KNOWN_PREFIXES, XML, XSD
from interchange.model.terms import Blank, Iri, Literal, Term
from interchange.ontology import vocabulary
from interchange.ontology.triples import Collector
from interchange.ontology.vocabulary import TYPE, Triple, owl, rdfs, swrl
from interchange.sources.xml import Element, position_of, tag_of

_XML = f"{{{XML}}}"
_ABSOLUTE = re.compile(r"[A-Za-z][\w+.-]*:")
_CLASS, _DATATYPE, _RESTRICTION = owl("Class"), rdfs("Datatype"), owl("Restriction")
_ON_PROPERTY = owl("onProperty")
_ARGUMENT_1, _ARGUMENT_2 = swrl("argument1"), swrl("argument2")

_ENTITIES = {
    "Class": _CLASS,
    "Datatype": _DATATYPE,
    "ObjectProperty": owl("ObjectProperty"),
    "DataProperty": owl("DatatypeProperty"),
    "AnnotationProperty": owl("AnnotationProperty"),
    "NamedIndividual": owl("NamedIndividual"),
}
# A blank node of this type, with one property for each child.
_NODES: dict[str, tuple[Iri | None, tuple[Iri, ...]]] = {
    "ObjectInverseOf": (None, (owl("inverseOf"),)),
    "ObjectComplementOf": (_CLASS, (owl("complementOf"),)),
    "DataComplementOf": (_DATATYPE, (owl("datatypeComplementOf"),)),
    **{
        f"{kind}{name}": (_RESTRICTION, (_ON_PROPERTY, owl(name[0].lower() + name[1:])))
        for kind in ("Object", "Data")
        for name in ("SomeValuesFrom", "AllValuesFrom", "HasValue")
    },
    **{
        f"Negative{kind}PropertyAssertion": (
            owl("NegativePropertyAssertion"),
            (owl("assertionProperty"), owl("sourceIndividual"), owl(target)),
        )
        for kind, target in (("Object", "targetIndividual"), ("Data", "targetValue"))
    },
    "ClassAtom": (swrl("ClassAtom"), (swrl("classPredicate"), _ARGUMENT_1)),
    "DataRangeAtom": (swrl("DataRangeAtom"), (swrl("dataRange"), _ARGUMENT_1)),
    **{
        name: (swrl(type), (swrl("propertyPredicate"), _ARGUMENT_1, _ARGUMENT_2))
        for name, type in (
            ("ObjectPropertyAtom", "IndividualPropertyAtom"),
            ("DataPropertyAtom", "DatavaluedPropertyAtom"),
        )
    },
    **{
        name: (swrl(name), (_ARGUMENT_1, _ARGUMENT_2))
        for name in ("SameIndividualAtom", "DifferentIndividualsAtom")
    },
}
# A blank node of this type, whose children are the list under one property.
_LISTS = {
    f"{kind}{name}": (type, owl(name[0].lower() + name[1:]))
    for kind, type in (("Object", _CLASS), ("Data", _DATATYPE))
    for name in ("IntersectionOf", "UnionOf", "OneOf")
}
_CARDINALITIES = {
    f"{kind}{bound}Cardinality": (owl(plain), owl(qualified), owl(filler))
    for kind, filler in (("Object", "onClass"), ("Data", "onDataRange"))
    for bound, plain, qualified in (
        ("Min", "minCardinality", "minQualifiedCardinality"),
        ("Max", "maxCardinality", "maxQualifiedCardinality"),
        ("Exact", "cardinality", "qualifiedCardinality"),
    )
}
# Axioms that put this property between each child and the next.
_LINKS = {
    "SubClassOf": vocabulary.SUBCLASS,
    "EquivalentClasses": owl("equivalentClass"),
    "DatatypeDefinition": owl("equivalentClass"),
    "InverseObjectProperties": owl("inverseOf"),
    "SameIndividual": vocabulary.SAME_AS,
    **{f"Equivalent{kind}Properties": owl("equivalentProperty") for kind in ("Object", "Data")},
    **{
        pattern.format(kind): property
        for kind in ("Object", "Data", "Annotation")
        for pattern, property in (
            ("Sub{}PropertyOf", vocabulary.SUBPROPERTY),
            ("{}PropertyDomain", vocabulary.DOMAIN),
            ("{}PropertyRange", vocabulary.RANGE),
        )
    },
}
# The property for two children, and the type of the node for more.
_DISJOINTS = {
    "DisjointClasses": (owl("disjointWith"), owl("AllDisjointClasses")),
    "DisjointObjectProperties": (owl("propertyDisjointWith"), owl("AllDisjointProperties")),
    "DisjointDataProperties": (owl("propertyDisjointWith"), owl("AllDisjointProperties")),
    "DifferentIndividuals": (vocabulary.DIFFERENT_FROM, owl("AllDifferent")),
}
_CHARACTERISTICS = {
    "FunctionalDataProperty": owl("FunctionalProperty"),
    **{
        f"{name}ObjectProperty": owl(f"{name}Property")
        for name in (
            *("Functional", "InverseFunctional", "Reflexive", "Irreflexive"),
            *("Symmetric", "Asymmetric", "Transitive"),
        )
    },
}
_ASSERTIONS = ("ObjectPropertyAssertion", "DataPropertyAssertion", "AnnotationAssertion")


def read_owl_xml(root: Element, base: str, collector: Collector) -> None:
    _Reader(root, base, collector).read()


def _elements(parent: Element) -> list[Element]:
    return [child for child in parent if isinstance(child.tag, str)]


def _operands(parent: Element) -> list[Element]:
    return [child for child in _elements(parent) if tag_of(child) != "Annotation"]


class _Reader:
    def __init__(self, root: Element, base: str, collector: Collector) -> None:
        self._root = root
        self._out = collector
        self._base = root.get(f"{_XML}base") or root.get("ontologyIRI") or base
        self._anonymous: dict[str, Blank] = {}
        declared = {each.get("name", ""): each.get("IRI", "") for each in root.findall("{*}Prefix")}
        # The XML namespaces here name OWL's elements, not the user's terms.
        collector.prefixes.clear()
        collector.prefixes.update((name, iri) for name, iri in declared.items() if name != "xml")
        self._prefixes = {**WELL_KNOWN_PREFIXES, **declared}
        self._terms: dict[str, Callable[[Element], Term]] = {
            **dict.fromkeys(_ENTITIES, self._named),
            **dict.fromkeys(_NODES, self._node),
            **dict.fromkeys(_LISTS, self._list_node),
            **dict.fromkeys(_CARDINALITIES, self._cardinality),
            "IRI": lambda element: self._resolved(element.text or ""),
            "AbbreviatedIRI": lambda element: self._expanded(element.text or "", element),
            "AnonymousIndividual": self._anonymous_individual,
            "Literal": self._literal,
            "ObjectHasSelf": self._has_self,
            "DatatypeRestriction": self._datatype_restriction,
            "FacetRestriction": self._facet,
            "ObjectPropertyChain": self._list,
            "Variable": self._variable,
            "BuiltInAtom": self._builtin_atom,
            "DLSafeRule": self._rule,
        }
        self._axioms: dict[str, Callable[[Element], list[Triple]]] = {
            **dict.fromkeys(_LINKS, self._links),
            **dict.fromkeys(_DISJOINTS, self._disjoint),
            **dict.fromkeys(_CHARACTERISTICS, self._characteristic),
            **dict.fromkeys(_ASSERTIONS, self._assertion),
            "Declaration": self._declaration,
            "ClassAssertion": self._class_assertion,
            "DisjointUnion": partial(self._first_and_list, owl("disjointUnionOf")),
            "HasKey": partial(self._first_and_list, owl("hasKey")),
        }

    def read(self) -> None:
        name = self._root.get("ontologyIRI")
        ontology = self._resolved(name) if name else self._out.blank()
        self._out.add(ontology, TYPE, vocabulary.ONTOLOGY)
        if version := self._root.get("versionIRI"):
            self._out.add(ontology, owl("versionIRI"), self._resolved(version))
        errors: list[Diagnostic] = []
        for element in _elements(self._root):
            try:
                self._top_level(element, ontology)
            except InvalidInput as failure:
                errors += failure.diagnostics
        if errors:
            raise InvalidInput(*errors[:MOST_ERRORS])

    def _top_level(self, element: Element, ontology: Term) -> None:
        tag = tag_of(element)
        if tag == "Import":
            self._out.add(ontology, vocabulary.IMPORTS, Iri((element.text or "").strip()))
        elif tag == "Annotation":
            self._out.add(ontology, *self._exactly(2, element))
        elif tag == "DLSafeRule" or tag.startswith("Negative"):
            self._annotate(self._term(element), element)
        elif tag in _DISJOINTS and len(_operands(element)) > 2:
            members = self._list(element)
            self._annotate(self._new(_DISJOINTS[tag][1], (owl("members"), members)), element)
        elif tag in self._axioms:
            for triple in self._axioms[tag](element):
                self._out.add(*triple)
                if element.find("{*}Annotation") is not None:
                    roles = map(owl, ("annotatedSource", "annotatedProperty", "annotatedTarget"))
                    axiom = self._new(owl("Axiom"), *zip(roles, triple, strict=True))
                    self._annotate(axiom, element)
        elif tag != "Prefix":
            raise self._invalid(f"<{tag}> is not an axiom of OWL 2", element)

    def _annotate(self, subject: Term, element: Element) -> None:
        for annotation in element.findall("{*}Annotation"):
            self._out.add(subject, *self._exactly(2, annotation))

    def _declaration(self, element: Element) -> list[Triple]:
        (entity,) = self._exactly(1, element)
        if (kind := tag_of(_operands(element)[0])) not in _ENTITIES:
            raise self._invalid(f"<{kind}> cannot be declared", element)
        return [(entity, TYPE, _ENTITIES[kind])]

    def _links(self, element: Element) -> list[Triple]:
        many = tag_of(element).startswith(("Equivalent", "Same"))
        terms = self._at_least(1, element) if many else self._exactly(2, element)
        if tag_of(_operands(element)[0]) == "ObjectPropertyChain":
            return [(terms[-1], owl("propertyChainAxiom"), terms[0])]
        return [(left, _LINKS[tag_of(element)], right) for left, right in pairwise(terms)]

    def _disjoint(self, element: Element) -> list[Triple]:
        link = _DISJOINTS[tag_of(element)][0]
        return [(left, link, right) for left, right in pairwise(self._at_least(1, element))]

    def _characteristic(self, element: Element) -> list[Triple]:
        return [(self._exactly(1, element)[0], TYPE, _CHARACTERISTICS[tag_of(element)])]

    def _class_assertion(self, element: Element) -> list[Triple]:
        type, individual = self._exactly(2, element)
        return [(individual, TYPE, type)]

    def _assertion(self, element: Element) -> list[Triple]:
        property, subject, value = self._operands_of(3, element)
        if tag_of(property) == "ObjectInverseOf":
            property, subject, value = self._operands_of(1, property)[0], value, subject
        return [(self._term(subject), self._named(property), self._term(value))]

    def _first_and_list(self, property: Iri, element: Element) -> list[Triple]:
        first, *others = self._at_least(2, element)
        return [(first, property, self._out.list_of(others))]

    def _term(self, element: Element) -> Term:
        if tag_of(element) not in self._terms:
            raise self._invalid(f"<{tag_of(element)}> cannot stand here", element)
        return self._terms[tag_of(element)](element)

    def _new(self, type: Iri | None, *properties: tuple[Term, Term]) -> Term:
        node = self._out.blank()
        for property, value in (*([(TYPE, type)] if type else []), *properties):
            self._out.add(node, property, value)
        return node

    def _node(self, element: Element) -> Term:
        type, properties = _NODES[tag_of(element)]
        return self._new(
            type, *zip(properties, self._exactly(len(properties), element), strict=True)
        )

    def _list(self, element: Element) -> Term:
        return self._out.list_of(self._at_least(0, element))

    def _list_node(self, element: Element) -> Term:
        type, property = _LISTS[tag_of(element)]
        return self._new(type, (property, self._list(element)))

    def _cardinality(self, element: Element) -> Term:
        plain, qualified, on_filler = _CARDINALITIES[tag_of(element)]
        text = self._attribute("cardinality", element)
        bound = self._out.literal(text, XSD + "nonNegativeInteger", None)
        property, *filler = self._exactly(2 if len(_operands(element)) > 1 else 1, element)
        rest = [(qualified, bound), (on_filler, filler[0])] if filler else [(plain, bound)]
        return self._new(_RESTRICTION, (_ON_PROPERTY, property), *rest)

    def _has_self(self, element: Element) -> Term:
        (property,) = self._exactly(1, element)
        true = Literal(True, XSD + "boolean")
        return self._new(_RESTRICTION, (_ON_PROPERTY, property), (owl("hasSelf"), true))

    def _datatype_restriction(self, element: Element) -> Term:
        base, *facets = self._at_least(2, element)
        restrictions = owl("withRestrictions"), self._out.list_of(facets)
        return self._new(_DATATYPE, (owl("onDatatype"), base), restrictions)

    def _facet(self, element: Element) -> Term:
        facet = self._resolved(self._attribute("facet", element))
        return self._new(None, (facet, self._exactly(1, element)[0]))

    def _rule(self, element: Element) -> Term:
        parts = {tag_of(part): part for part in self._operands_of(2, element)}
        if parts.keys() != {"Body", "Head"}:
            raise self._invalid("a rule needs one <Body> and one <Head>", element)
        lists = [(swrl(name.lower()), self._list(part)) for name, part in parts.items()]
        return self._new(vocabulary.RULE, *lists)

    def _builtin_atom(self, element: Element) -> Term:
        name, arguments = self._named(element), self._list(element)
        properties = (swrl("builtin"), name), (swrl("arguments"), arguments)
        return self._new(swrl("BuiltinAtom"), *properties)

    def _variable(self, element: Element) -> Term:
        name = self._named(element)
        self._out.add(name, TYPE, swrl("Variable"))
        return name

    def _anonymous_individual(self, element: Element) -> Term:
        return self._anonymous.setdefault(self._attribute("nodeID", element), self._out.blank())

    def _literal(self, element: Element) -> Term:
        datatype = element.get("datatypeIRI")
        # With rdf:PlainLiteral the language is in the attribute, not after an @.
        datatype = None if datatype == RDF + "PlainLiteral" else datatype
        datatype = datatype and self._resolved(datatype).value
        return self._out.literal(element.text or "", datatype, element.get(f"{_XML}lang"))

    def _named(self, element: Element) -> Iri:
        if abbreviated := element.get("abbreviatedIRI"):
            return self._expanded(abbreviated, element)
        return self._resolved(self._attribute("IRI", element))

    def _resolved(self, reference: str) -> Iri:
        """The OWL API, which Protégé saves with, writes what follows the base as the reference."""
        reference = reference.strip()
        if _ABSOLUTE.match(reference):
            return Iri(reference)
        if reference.startswith("#"):
            return Iri(self._base.partition("#")[0] + reference)
        return Iri(self._base + reference)

    def _expanded(self, name: str, element: Element) -> Iri:
        prefix, _, local = name.strip().partition(":") if ":" in name else ("", "", name)
        if prefix not in self._prefixes:
            hint = f'declare it with <Prefix name="{prefix}" IRI="..."/>'
            raise self._invalid(f"the prefix {prefix}: is not declared", element, hint)
        return Iri(self._prefixes[prefix] + local)

    def _attribute(self, name: str, element: Element) -> str:
        if (value := element.get(name)) is None:
            raise self._invalid(f"<{tag_of(element)}> lacks the attribute {name}", element)
        return value

    def _operands_of(self, count: int, element: Element) -> list[Element]:
        if len(operands := _operands(element)) != count:
            message = f"<{tag_of(element)}> takes {count} elements, but has {len(operands)}"
            raise self._invalid(message, element)
        return operands

    def _exactly(self, count: int, element: Element) -> list[Term]:
        return [self._term(each) for each in self._operands_of(count, element)]

    def _at_least(self, count: int, element: Element) -> list[Term]:
        return self._exactly(max(count, len(_operands(element))), element)

    def _invalid(self, message: str, element: Element, hint: str | None = None) -> InvalidInput:
        hint = hint or "mend the element, or save the ontology again from your editor"
        return InvalidInput.of("rdf-syntax", message, position_of(element, self._out.source), hint)
