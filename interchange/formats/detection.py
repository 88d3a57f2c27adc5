"""Telling a file's format: by content, then by extension."""

import re

from interchange.formats.registry import FORMATS, name_by_extension
from interchange.model.diagnostics import InvalidInput, Position
from interchange.sources.text import Source

_SAMPLE = 65_536
_XML_ROOT = re.compile(
    r"(?:\s+|<!--.*?-->|<\?.*?\?>|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>)*+"
    r"<(?:[\w.-]+:)?([\w.-]+)(\s[^>]*)?/?>",
    re.DOTALL | re.IGNORECASE,
)
_BY_NAMESPACE = {
    "ruleml.org": "ruleml",
    "w3.org/2007/rif#": "rif",
    "wsmo.org/wsml/wsml-syntax": "wsml-xml",
}
_BY_ROOT = {
    **dict.fromkeys(("RDF", "Ontology", "TriX"), "swrl"),
    **dict.fromkeys(("RuleML", "rulebase", "Rulebase", "Assert"), "ruleml"),
    "wsml": "wsml-xml",
    "Document": "rif",
}
_QUOTED_OR_COMMENT = re.compile(
    r"""/\*.*?\*/|/%.*?%/|\(\*.*?\*\)|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|<[^\s<>]*>"""
    r"|(?:%|//|(?<!\S)#)[^\n]*",
    re.DOTALL,
)
_CLAUSE = r"\)\s*(?:\.(?!\d)|:-)"
# What only one language writes, in text whose comments and quotes are blanked. The first decides.
_MARKS = (
    ("wsml", r"\A\s*(?:wsmlVariant\s+_\"|namespace\s*(?:\{|_\"))"),
    ("wsml", r"\A\s*(?:ontology|webService|goal|(?:oo|gg|wg|ww)Mediator)\s+[\w\"]"),
    ("rif-ps", r"\A\s*(?:Document|Group)\s*\((?![^.]*\)\s*\.)"),
    ("prova", r"(?:\A|\.)\s*:-\s*(?:solve|eval)\s*\("),
    ("datalog", r"(?:\A|\.)\s*(?:\?-|:-\s*(?:table\s|prefix\(|ontology\())"),
    ("swrl-text", r"(?m)\A(?!.*:-).*?(?:\)|^)[ \t]*(?:->|→)\s*[\w:<'][^\s(]*\s*\("),
    ("swrl", r"(?i)\A\s*(?:@?(?:prefix|base)\s|(?:<>|_:\w+)\s+<>|(?:\[\s*)?\{\s*\")"),
    ("wsml", r"\s(?:memberOf|hasValue|ofType|subConceptOf)\s+[\w?\"{]"),
)
# These share most of their syntax, so their own extensions count before weaker marks.
_CLAUSE_MARKS = (
    ("posl", r"[(,;|!\[>]\s*\?\w*\s*[,;:)\]^|!]"),
    ("prova", r"(?m)^\s*(?:import|reasoner)\s*\(|[(,]\s*[A-Z]\w*:[a-z]+_\w|,\s*!\s*[,.]"),
)
_CLAUSE_FORMATS = ("prova", "datalog", "posl")


def detect(source: Source, default: str | None = None) -> str:
    """`default` holds where neither the content nor the extension says anything."""
    by_extension = name_by_extension(source.path or source.name)
    if by_extension and FORMATS[by_extension].query_syntax is None:
        by_extension = "datalog"  # plain Prolog and clingo programs often are
    if not source.text.strip():
        hint = "check that it was saved or downloaded in full"
        raise InvalidInput.of("empty-file", "the file is empty", Position(source.name, 1), hint)
    if root := _XML_ROOT.match(source.text):
        return _xml_format(root[1], root[2] or "", source, by_extension)
    text = _QUOTED_OR_COMMENT.sub(_blanked, source.text[:_SAMPLE])
    found = _first(_MARKS, text)
    if found is None and re.search(_CLAUSE, text):
        found = _clause_format(text, by_extension, default)
    if found := found or by_extension or default:
        return found
    if re.search(r"\w\s*\.", text):
        return "datalog"
    raise _unknown("the content is in no format that is known", source)


def _clause_format(text: str, by_extension: str | None, default: str | None) -> str:
    marked = _first(_CLAUSE_MARKS, text)
    # Datalog text may spell a variable as POSL does, which Prova cannot.
    if by_extension in _CLAUSE_FORMATS and (by_extension, marked) != ("prova", "posl"):
        return by_extension
    return marked or (default if default in _CLAUSE_FORMATS else "datalog")


def _blanked(found: re.Match[str]) -> str:
    return {'"': '""', "'": "''", "<": "<>"}.get(found[0][0], " ")


def _first(marks: tuple[tuple[str, str], ...], text: str) -> str | None:
    return next((name for name, pattern in marks if re.search(pattern, text, re.DOTALL)), None)


def _xml_format(root: str, attributes: str, source: Source, by_extension: str | None) -> str:
    if root.lower() == "html":
        message = "this is an HTML page, not a rule base"
        hint = "if it was downloaded, the server may have sent an error page in its place"
        raise InvalidInput.of("unknown-format", message, Position(source.name, 1), hint)
    if root in ("RDF", "Ontology", "RuleML"):
        return _BY_ROOT[root]
    # The default namespace says more than one that is only given a prefix.
    default = "".join(re.findall(r"""\sxmlns\s*=\s*["'][^"']*""", attributes))
    by_namespace = (
        name
        for text in (default, attributes)
        for mark, name in _BY_NAMESPACE.items()
        if mark in text
    )
    if found := next(by_namespace, None) or _BY_ROOT.get(root):
        return found
    return by_extension if by_extension in ("rif", "swrl") else "ruleml"


def _unknown(message: str, source: Source) -> InvalidInput:
    readable = ", ".join(name for name, entry in FORMATS.items() if entry.query_syntax)
    hint = f"name the format with --from: {readable}"
    return InvalidInput.of("unknown-format", message, Position(source.name, 1), hint)
