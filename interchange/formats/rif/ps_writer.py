"""The writer of RIF's presentation syntax."""

from interchange.formats.protocol import Output
from interchange.formats.rif.conforming import conforming
from interchange.formats.rif.notes import Note
from interchange.formats.rif.ps_spelling import Speller
from interchange.formats.templates import render
from interchange.model.document import Document


def write(document: Document, output: Output) -> str:
    speller = Speller(document.prefixes)
    return render(
        "rif-ps",
        output,
        {
            "sentence": speller.sentence,
            "note": lambda holder: speller.note(Note(holder.name, holder.annotations)),
            "iri": speller.iri,
            # Conclusions and queries borrow the prefixes, so unused ones stay too.
            "prefixes": lambda _: sorted((speller.declared | speller.prefixes.used).items()),
        },
        **conforming(document, output)._asdict(),
    )
