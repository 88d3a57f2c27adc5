"""WSML's words, and what they are in the model."""

import re

from interchange.model.namespaces import OURS, WSML
from interchange.model.terms import Iri

FAMILY = "wsml"
ONTOLOGY, AXIOM = "ontology", "axiom"  # the roles of groups

VARIANTS = ("core", "flight", "dl", "rule", "full")  # none comes before one that it contains
VARIANT_STEM = "http://www.wsmo.org/wsml/wsml-syntax/wsml-"

# WSML names are IRIs. Like symbols, these are written in a namespace and restored on reading.
BLANKS = OURS + "blank#"
ODD_IRIS = OURS + "iri#"  # relative ones, for instance
# A list is written as a chain of function terms.
CONS, NIL = Iri(OURS + "list#cons"), Iri(OURS + "list#nil")

ANONYMOUS = "_#"
ANONYMOUS_IRI = WSML + "anonymousID"
CHANGE = Iri(OURS + "wsml#change")  # the functor for `old => new` in a choreography

RULE, CONSTRAINT, IMPLIES, IMPLIED_BY = ":-", "!-", "implies", "impliedBy"
COMPARISONS = {
    "=": "equal",
    "!=": "not_equal",
    "<": "less",
    "=<": "less_equal",
    ">": "greater",
    ">=": "greater_equal",
    ":=:": "identical",
}
SUMS = {"+": "solve_add", "-": "solve_subtract"}
PRODUCTS = {"*": "solve_multiply", "/": "solve_divide"}
TYPINGS = {"ofType": True, "impliesType": False}  # whether it constrains
PLAIN_FEATURES = ("transitive", "symmetric", "reflexive")
LINKING_FEATURES = ("inverseOf", "subAttributeOf")

OPENERS = ("nfp", "nonFunctionalProperties", "annotations")
CLOSERS = ("endnfp", "endNonFunctionalProperties", "endAnnotations")
# Keywords in one generation and names in the other.
SOFT_KEYWORDS = frozenset(
    ("annotations", "endAnnotations", "nonFunctionalProperty", "subAttributeOf", "true", "false")
)
_RESERVED = """wsmlVariant namespace importsOntology usesMediator ontology concept subConceptOf
    instance memberOf hasValue relation subRelationOf relationInstance axiom definedBy ofType
    impliesType transitive symmetric reflexive inverseOf nfp endnfp nonFunctionalProperties
    endNonFunctionalProperties webService goal capability sharedVariables precondition
    postcondition assumption effect interface choreography orchestration ooMediator ggMediator
    wgMediator wwMediator source target usesService implies impliedBy equivalent or and naf neg
    forall exists stateSignature static in out shared controlled withGrounding transitionRules if
    then endIf with do endForall choose endChoose add delete update"""
KEYWORDS = frozenset(_RESERVED.split())

_NAME_PART = r"[\w\u0300-\u036f\u00b7]"
NAME = rf"[^\W\d](?:{_NAME_PART}+|\\(?:[.-]|{_NAME_PART})|-(?!>))*+"
is_absolute_iri = re.compile(r'[A-Za-z][A-Za-z0-9+.-]*:[^\s"\x00-\x1f]*').fullmatch
