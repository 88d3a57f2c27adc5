"""The predicates that a script which calls `derive` must be given along with its own."""

from interchange.model.namespaces import OURS
from interchange.model.terms import Iri

# Its one argument is a goal as a list. It is tried for a predicate that has no clauses.
ANY_ARITY = Iri(OURS + "prova#any_arity")
# stage(Goal, Stages, Args) :- derive(Goal), pipeline(Stages, Args).
STAGE = Iri(OURS + "prova#stage")
