"""Writing a document as an answer set program."""

from dataclasses import replace

from interchange.formats.clingo.builtins import Builtins
from interchange.formats.clingo.model import Model
from interchange.formats.clingo.spelling import ClingoSpeller
from interchange.formats.outside.program import OutsideProgram
from interchange.formats.protocol import Output
from interchange.formats.templates import render
from interchange.model.document import Document, FactTable
from interchange.model.program import Clause
from interchange.model.traversal import is_ground


def write(document: Document, output: Output) -> str:
    program = OutsideProgram(document, "clingo")
    model = Model(program)
    rules = {
        clause: replace(clause, body=model.check_safety(clause))
        for clause in program.clauses()
        if clause.body or not is_ground(clause.head)
    }
    model.check_uniqueness(rules)
    builtins = Builtins(program, model, output.log)

    def restated(rule: Clause | FactTable) -> Clause | FactTable:
        return builtins.restated(rules[rule]) if isinstance(rule, Clause) and rule.body else rule

    definitions = {name: list(map(restated, each)) for name, each in program.definitions.items()}
    definitions |= {atom.signature: facts for atom, facts in builtins.tables.items()}
    speller = ClingoSpeller(document, program, definitions)
    sentences = [list(speller.sentences(each)) for each in definitions.values() if each]
    return render(
        "clingo",
        output,
        {},
        legend=speller.legend(),
        definitions=sentences,
        empty=[speller.indicator(name) for name, each in definitions.items() if not each],
        shown=[speller.indicator(answer.signature) for answer in program.answers],
    )
