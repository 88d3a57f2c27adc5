"""Why a value has a type, or lacks it: its way up the class hierarchy."""

from interchange.explanation.inquiry import Inquiry
from interchange.explanation.steps import Step
from interchange.model.terms import Iri, Literal, Term
from interchange.ontology.type_system import TOP_TYPES, TypeSystem


def has_type(value: Term, wanted: str, inquiry: Inquiry) -> Step:
    types = inquiry.base.types
    below = [each for each in _classes_of(value, types) if types.is_subtype(each, wanted)]
    path = [inquiry.text(Iri(it)) for it in _path(_lowest(below, types) or wanted, wanted, types)]
    return Step("type", f"{_name(value, inquiry)} is of type {path[-1]}", path=tuple(path))


def lacks_type(value: Term, wanted: str, inquiry: Inquiry) -> Step:
    types = inquiry.base.types
    classes = _classes_of(value, types)
    lowest = (
        inquiry.text(Iri(each))
        for each in sorted(classes)
        if not any(types.is_subtype(it, each) and not types.is_subtype(each, it) for it in classes)
    )
    own = f"it is of type {' and '.join(lowest)}" if classes else "it has no type"
    text = f"{_name(value, inquiry)} is not of type {inquiry.text(Iri(wanted))}; {own}"
    return Step("failed-type", text)


def _name(value: Term, inquiry: Inquiry) -> str:
    return inquiry.text(value._replace(type=None) if isinstance(value, tuple) else value)


def _classes_of(value: Term, types: TypeSystem) -> list[str]:
    if declared := getattr(value, "type", None):
        return [declared]
    if isinstance(value, Literal):
        return [value.datatype]
    return [each for each in types.individuals.keys() - TOP_TYPES if types.admits(each, value)]


def _lowest(classes: list[str], types: TypeSystem) -> str | None:
    return min(classes, key=lambda it: (-len(types.ancestors.get(it, ())), it), default=None)


def _path(lower: str, upper: str, types: TypeSystem) -> list[str]:
    path = [lower]
    while between := [
        each
        for each in types.ancestors.get(path[-1], ())
        if types.is_subtype(each, upper)
        and not types.is_subtype(each, path[-1])
        and not types.is_subtype(upper, each)
    ]:
        path.append(_lowest(between, types) or upper)
    return path if lower == upper else [*path, upper]
