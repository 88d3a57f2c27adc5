"""The table of steps: which pass encodes what, and in which order."""

from functools import partial
from typing import Any, NamedTuple

from interchange.model.constructs import Construct
from interchange.model.document import Theory

C = Construct


class Step(NamedTuple):
    function: str  # module:name under `passes`
    encodes: frozenset[Construct]
    each_statement: bool = False  # it takes a statement, where a pass takes the document
    flat: bool = False  # it needs flat rules
    only: str | None = None  # "executing" or "writing"
    theories: frozenset[Theory] = frozenset()  # or it runs where the target lacks one of these
    target_has: frozenset[Construct] = frozenset()  # but has all of these


def _step(function: str, *encodes: Construct, **how: Any) -> Step:
    return Step(function, frozenset(encodes), **how)


def _spelling(function: str, *theories: Theory, **how: Any) -> Step:
    return Step(function, frozenset(), theories=frozenset(theories), **how)


_each = partial(_step, each_statement=True)
MOLECULES = C.MOLECULE, C.ATTRIBUTE_TYPE
NESTING = (
    *(C.QUANTIFIER, C.DISJUNCTION, C.NESTED_CONDITION, C.COMPLEX_HEAD, C.NESTED_RULE),
    *(C.EXISTENTIAL_HEAD, C.FIRST_ORDER),
)

IMPORTS = _step("take_in_imports:take_in_imports", C.RULE_IMPORT, C.GRAPH_IMPORT)
_QUESTIONS = (
    _step("productions_as_rules:productions_as_rules", C.PRODUCTION),
    _step("questions:settle_sequence", C.SEQUENCE),
    _step("questions:queries_as_rules", C.QUERY),
)
_AXIOMS = _step("axioms:axioms", C.CONCEPTUAL)
_GROUPS = _step("flatten_groups:flatten_groups", C.GROUP)
_ANNOTATIONS = _step("annotations:drop_annotations", C.ANNOTATION, C.INNER_ANNOTATION)
_NORM = _each("norm:norm", *NESTING, *MOLECULES, C.CALL)
_SKOLEMISE = _each("skolemise:skolemise", C.EXISTENTIAL_HEAD)
_LLOYD_TOPOR = _each("lloyd_topor:lloyd_topor", *NESTING, C.CALL)
_DATALOG = _each("datalog:datalog", *MOLECULES)

# The steps of the WSML paper, after each of which `convert` can stop.
STAGES = {
    "axioms": (*_QUESTIONS, _GROUPS, _AXIOMS),
    "debug": (_spelling("debug:debug", Theory.WSML),),
    "norm": (_GROUPS, _ANNOTATIONS, _spelling("closed_world:close_world", Theory.WSML), _NORM),
    "lloyd-topor": (_SKOLEMISE, _LLOYD_TOPOR),
    "datalog": (_DATALOG,),
    "dpred": (_spelling("dpred:dpred", Theory.WSML),),
}
FLATTENING = _NORM, _SKOLEMISE, _LLOYD_TOPOR
# For what a later step has added.
AGAIN = _GROUPS, _ANNOTATIONS, *FLATTENING, _DATALOG
CALLS = _each("flatten_calls:flatten_calls", C.CALL)

_GRAPH_THEORIES = Theory.SIMPLE, Theory.RDF, Theory.RDFS, Theory.OWL_RL, Theory.OWL_DIRECT
THEORIES = (
    _spelling("theories.wsml:spell_out", Theory.WSML),
    _spelling("theories.rif:spell_out", Theory.RIF),
    _spelling("theories.swrl:spell_out", Theory.SWRL),
    _spelling("theories.swrl:atoms_as_triples", Theory.SWRL, target_has=frozenset({C.MOLECULE})),
    _spelling("theories.entailment:spell_out", *_GRAPH_THEORIES),
)
# The steps for these take flat rules, even where the target could nest them.
FLAT_THEORIES = frozenset(Theory) - {Theory.RIF}
# The steps for these bring in the ontology's triples themselves.
THEORIES_OF_TRIPLES = frozenset({Theory.SWRL, *_GRAPH_THEORIES})
ONTOLOGY_ATOMS = _step("ontology_atoms:ontology_atoms", C.ONTOLOGY)
ENCODINGS = (
    _step("explicit_negation:explicit_negation", C.EXPLICIT_NEGATION, flat=True),
    _each("natives:refuse_natives", C.NATIVE, only="executing"),
    CALLS._replace(flat=True),
    _each("unorder:unorder", C.ORDERED),
    _step("object_identifiers:object_identifiers", C.OID, flat=True),
    _step("slots_as_positions:slots_as_positions", C.SLOT, C.REST, flat=True),
    _step("variable_predicates:variable_predicates", C.VARIABLE_PREDICATE, flat=True),
)
EQUALITY = _step("equality:equality", C.HEAD_EQUALITY, C.EVALUATED_FUNCTION, flat=True)
SPREAD_TYPES = _each("spread_types:spread_types", C.TYPED_VARIABLE)
TYPE_GUARDS = _step("type_guards:type_guards", C.TYPED_VARIABLE, C.TYPED_CONSTANT, flat=True)
LAST = (
    _each("questions:constraints_as_rules", C.CONSTRAINT, flat=True),
    _step("plain_names:plain_names", C.PRIVATE_SYMBOL, C.BLANK, C.LABELLED_IRI),
    _each("plain_names:table_rows", C.FACT_TABLE),
)

_ALL = (
    IMPORTS,
    *(step for stage in STAGES.values() for step in stage),
    ONTOLOGY_ATOMS,
    *ENCODINGS,
    TYPE_GUARDS,
    EQUALITY,
    *LAST,
)
ENCODABLE = frozenset(each for step in _ALL for each in step.encodes) - {C.FIRST_ORDER}
