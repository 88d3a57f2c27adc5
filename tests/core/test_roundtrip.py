import os
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import interchange
from interchange.roundtrip import roundtrip

RULES = "e(a, b). e(b, c). r(X, Y) :- e(X, Y). r(X, Z) :- r(X, Y), e(Y, Z).\n"
SHIPPED = Path(__file__).parents[2] / "translators"


def verdicts(*paths, **options):
    return [(each.verdict, each.detail) for each in roundtrip(*paths, **options).trips]


def test_each_kind_of_success_and_refusal(files):
    files(
        plain_dl=RULES,
        asked_dl=RULES + "?- r(a, X).",
        slots_posl="p(a->x). q(?X) :- p(a->?X).",
        cut_prova="p(X) :- q(X), !.",
        idle_dl="p(X) :- (q(X) ; r(X)).",
    )
    assert verdicts("plain.dl", via=["ruleml"]) == [("identical", "")]
    assert verdicts("asked.dl", via=["posl"]) == [("same-answers", "2 answers compared")]
    assert verdicts("slots.posl", via=["datalog"]) == [("same-answers", "2 facts compared")]
    assert verdicts("cut.prova", via=["ruleml"]) == [
        ("not-expressible", "ruleml cannot express cut (line 1)")
    ]
    assert verdicts("idle.dl", via=["posl"])[0][0] == "unchecked"


@pytest.mark.parametrize("query", ["", "?- r(a, X)."])
def test_a_wrong_template_is_caught(files, cli, query):
    files(rules_dl=RULES + query)
    template = (SHIPPED / "ruleml/document.jinja").read_text()
    Path("mine/ruleml").mkdir(parents=True)
    wrong = '{% filter replace("<Ind>c<", "<Ind>d<") %}' + template + "{% endfilter %}"
    Path("mine/ruleml/document.jinja").write_text(wrong)
    assert cli("roundtrip rules.dl --via ruleml").status == 0
    run = cli("roundtrip rules.dl --via ruleml --templates mine --html out.html")
    assert run.status == 1
    assert "lost the answer" in run.err
    assert '<td class="added">e(b, d).</td>' in Path("out.html").read_text()


def test_a_template_runs_in_a_sandbox(files):
    Path("mine/datalog").mkdir(parents=True)
    Path("mine/datalog/document.jinja").write_text("{{ ''.__class__.__mro__ }}")
    with pytest.raises(interchange.InvalidInput, match="unsafe"):
        interchange.loads(RULES, "datalog").dumps("datalog", templates="mine")


def test_an_invalid_or_hanging_file_fails_alone(files):
    files(good_dl=RULES, bad_dl="p(")
    os.mkfifo("silent.dl")
    report = roundtrip("bad.dl", "silent.dl", "good.dl", via=["ruleml"], timeout=2)
    assert [each.verdict for each in report.trips] == ["invalid", "broken", "identical"]
    assert not report.ok


def test_reports_keep_users_text_as_text(files, cli):
    files(**{"<b>&_dl": 'p("</pre><script>alert(1)</script>").', "bad_dl": "p("})
    run = cli("roundtrip . --via posl,datalog --html out.html --junit out.xml --format json")
    assert run.json["summary"]["invalid"] == 2
    suites = ElementTree.parse("out.xml").getroot()
    assert [each.get("name") for each in suites] == ["<b>&.dl", "bad.dl"]
    assert len(suites.findall(".//error")) == 2
    page = Path("out.html").read_text()
    assert page.count("<script>") == 1
    assert "<b>" not in page


CONSTANTS = st.sampled_from(
    [
        *("a", "'A b'", "'a_b'", "'1'", "'it\\'s'", "'not'", "'é'", "'true'", "'X'", "'ex:a'"),
        *(
            '"a"',
            '""',
            '"<&>\\n\\"x\\""',
            '" 1 "',
            '"a"@en',
            "1",
            "-7",
            "2.5",
            "1.0e3",
            "10000000000000000000001",
        ),
        *("ex:a", "ex:A", "<http://example.org/x/a>", "<urn:a:b%20c>", "<http://example.org/#1-2>"),
        *('"2024-02-29"^^xsd:date', '"true"^^xsd:boolean', '"PT1H"^^xsd:dayTimeDuration'),
    ]
)
TERMS = CONSTANTS | st.builds("ex:f({})".format, CONSTANTS) | st.builds("[{}]".format, CONSTANTS)
NAMES = st.lists(
    st.sampled_from(["p", "'P q'", "p_q", "ex:p", "ex:P", "member", "add", "'and'", "concept"]),
    min_size=3,
    max_size=3,
    unique=True,
)
BODIES = st.sampled_from(
    [
        "{0}(X, Y)",
        "{0}(X, Z), {0}(Z, Y)",
        "{0}(Y, X), not {1}(X)",
        "({0}(X, Y) ; {1}(X), {1}(Y))",
        "{0}(X, Y), X \\= Y",
        "{0}(X, N), N > 0, Y is N + 1",
        "{2}(X, Z), {0}(Z, Y)",
        "{0}(X, Y), {0}(X, _)",
    ]
)


@settings(max_examples=25)
@given(NAMES, st.data(), st.lists(BODIES, min_size=1, max_size=2), st.booleans())
def test_random_rule_bases_survive_every_format(tmp_path_factory, names, data, bodies, structured):
    pool = st.sampled_from(
        data.draw(st.lists(TERMS if structured else CONSTANTS, min_size=2, max_size=5))
    )
    pairs = data.draw(st.lists(st.tuples(pool, pool), min_size=1, max_size=5))
    lines = [':- prefix(ex, "http://example.org/#").', f"{names[1]}({data.draw(pool)})."]
    lines += [f"{names[0]}({left}, {right})." for left, right in pairs]
    lines += [f"{names[2]}(X, Y) :- {body.format(*names)}." for body in bodies]
    path = tmp_path_factory.mktemp("random") / "rules.dl"
    path.write_text("\n".join(lines), "utf-8")
    trips = roundtrip(path, jobs=1).trips
    assert [(each.via, each.detail) for each in trips if each.failed] == []
    assert sum(each.verdict in ("identical", "same-answers") for each in trips) >= 2
