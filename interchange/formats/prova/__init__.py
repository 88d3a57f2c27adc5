"""Prova 2 and 3."""

from interchange.formats.protocol import Format
from interchange.formats.prova.linking import link
from interchange.formats.prova.nodes import FAMILY
from interchange.formats.prova.queries import read_query
from interchange.formats.prova.reader import read

PROVA = Format(family=FAMILY, read=read, read_query=read_query, link=link)
