import re
from pathlib import Path

import jinja2
import pytest

import interchange
from interchange.formats.registry import FORMATS


@pytest.mark.parametrize("format", FORMATS)
def test_a_template_lists_what_it_receives(format, monkeypatch):
    calls, render = [], jinja2.Template.render

    def watched(template, values):
        calls.append((template, values))
        return render(template, values)

    monkeypatch.setattr(jinja2.Template, "render", watched)
    interchange.loads("p(a).", "datalog").dumps(format)
    template, values = calls[0]
    comment = Path(template.filename).read_text("utf-8").partition("#}")[0]
    listed = [
        {name for row in re.findall(r"(?m)^ {5}(\S.*?)  ", part) for name in row.split(", ")}
        for part in comment.partition("Filters:")[::2]
    ]
    filters = template.environment.filters.keys() - jinja2.Environment().filters.keys()
    assert listed == [set(values), filters]
