"""RIF's annotations, an identifier and some frames, to and from the model's keys and values."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from interchange.model.formulas import Annotated, Formula, Frame, bare
from interchange.model.namespaces import RIF
from interchange.model.terms import AnnotatedTerm, Annotation, Iri, Slot, Symbol, Term

# Keys for the identifier of a formula or term, and for a frame about something else.
ID = Iri(RIF + "id")
META = Iri(RIF + "meta")
# A frame needs an object even where the annotated thing has no name.
_UNNAMED = Symbol("this")


class Note(NamedTuple):
    name: Term | None = None
    annotations: tuple[Annotation, ...] = ()

    @classmethod
    def read(cls, name: Term | None, frames: Iterable[Frame]) -> "Note":
        """An identifier must be an IRI, so a local name stands as the first frame's object."""
        annotations: list[Annotation] = []
        subject = _unscoped(name)
        for number, frame in enumerate(frames):
            about = _unscoped(frame.object)
            if subject is None and number == 0 and type(about) is Symbol:
                subject = about
            if about == subject:
                annotations += [Annotation(key, (value,)) for key, value in frame.slots]
            else:
                annotations.append(Annotation(META, (frame,)))
        return cls(None if subject == _UNNAMED else subject, tuple(annotations))

    @classmethod
    def inner(cls, annotations: tuple[Annotation, ...]) -> "Note":
        """The inverse of `flattened`."""
        match annotations:
            case (Annotation(key, (Iri() | Symbol() as name,)), *others) if key == ID:
                return cls(name, tuple(others))
        return cls(None, annotations)

    @property
    def flattened(self) -> tuple[Annotation, ...]:
        """For a formula or term, which has no field for a name."""
        return (Annotation(ID, (self.name,)), *self.annotations) if self.name else self.annotations

    @property
    def identifier(self) -> Iri | None:
        return self.name if type(self.name) is Iri else None

    @property
    def frames(self) -> list[Frame]:
        """With `identifier`, the inverse of `read`."""
        slots: list[Slot] = []
        others: list[Frame] = []
        for annotation in self.annotations:
            for value in annotation.values:
                if isinstance(value, Frame):
                    others.append(value)
                else:
                    slots.append(Slot(annotation.key, value))  # type: ignore[arg-type]
        would_pass_for_name = not self.name and others and type(others[0].object) is Symbol
        if slots or type(self.name) is Symbol or would_pass_for_name:
            return [Frame(self.name or _UNNAMED, tuple(slots)), *others]
        return others


NO_NOTE = Note()


def _unscoped(name: Term | None) -> Term | None:
    return Symbol(name.name) if type(name) is Symbol else name


def annotate(node: Any, note: Note) -> Any:
    """A formula or term with the note, which joins any that it has."""
    if note == NO_NOTE:
        return node
    annotations = note.flattened
    if isinstance(node, Annotated | AnnotatedTerm):
        node, annotations = bare(node), annotations + node.annotations
    wrapper = Annotated if isinstance(node, Formula) else AnnotatedTerm
    return wrapper(node, annotations)
