"""Escaping, resolving, building and taking apart URIs. The results are strings."""

from interchange.builtins.definition import function, invertible
from interchange.builtins.domains import OutsideDomain, spelling, text
from interchange.builtins.xpath import xpath_function
from interchange.model.terms import Iri, Term


def _reference(term: Term) -> str:
    return term.value if type(term) is Iri else text(term)


def _resolve(relative: str, base: str) -> str:
    from urllib.parse import urljoin, urlsplit

    if urlsplit(relative).scheme:
        return relative
    if not urlsplit(base).scheme:
        raise OutsideDomain
    # A base that ends in # is a namespace, and a bare name belongs inside it.
    if base.endswith("#") and not any(mark in relative for mark in "/?#"):
        return base + relative
    return urljoin(base, relative)


def _assemble(scheme: str, host: str, port: str, path: str, query: str, fragment: str) -> str:
    if host and path and not path.startswith("/"):
        path = "/" + path
    marked = ("//", host), (":", port), ("", path), ("?", query), ("#", fragment)
    return (scheme and scheme + ":") + "".join(mark + part for mark, part in marked if part)


def _take_apart(term: Term) -> tuple[str, ...]:
    from urllib.parse import urlsplit

    parts = urlsplit(_reference(term))
    host, port = parts.netloc, ""
    if parts.port is not None:
        host, _, port = host.rpartition(":")
    return parts.scheme, host, port, parts.path, parts.query, parts.fragment


ENTRIES = (
    function("encode_for_uri", xpath_function("encode-for-uri"), text),
    function("iri_to_uri", xpath_function("iri-to-uri"), text),
    function("escape_html_uri", xpath_function("escape-html-uri"), text),
    function("resolve_uri", _resolve, _reference, _reference),
    invertible(function("any_uri", _assemble, text, text, spelling, text, text, text), _take_apart),
)
