import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import interchange
from interchange.cli.options import FORMAT_NAMES

COMMANDS = ["query", "convert", "validate", "check", "infer", "roundtrip", "formats"]
ENDLESS = "n(0). n(M) :- n(N), M is N + 1."


def process(*arguments, **options):
    return subprocess.Popen(
        [sys.executable, "-m", "interchange", *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        # A shell starts its background jobs with interrupts ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **options,
    )


def test_the_table_shows_answers_and_the_engine(files, cli):
    files(rules_dl="p(ann, 1). p(bob, 22). ?- p(Name, N). ?- p(ann, 2).")
    assert cli("query rules.dl").out == (
        "?- p(Name, N)\nName  N\n----  --\nann   1\nbob   22\n2 answers (datalog)\n"
        "\n?- p(ann, 2)\nfalse (datalog)\n"
    )
    assert cli("query rules.dl --count").out == "2\n0\n"


def test_the_json_report(files, cli):
    files(rules_dl="p(a).")
    assert cli("query rules.dl -q 'p(X)' -q 'p(a)' --engine sld --format json").json == {
        "diagnostics": [],
        "results": [
            {
                "query": query,
                "variables": list(answer),
                "engine": "sld",
                "complete": True,
                "answers": [answer],
                "undefined": [],
            }
            for query, answer in [("p(X)", {"X": {"kind": "symbol", "value": "a"}}), ("p(a)", {})]
        ],
    }


def test_csv_cells_cannot_run_as_formulas(files, cli):
    files(rules_dl='p("=1+1"). p(-5). p("a,b").')
    assert cli("query rules.dl -q 'p(X)' --format csv").out == 'X\n\'=1+1\n-5\n"a,b"\n'


def test_text_cannot_steer_the_terminal(files, cli):
    files(rules_dl='p("\x1b[2J").')
    assert "\x1b" not in cli("query rules.dl -q 'p(X)'").out


def test_an_error_shows_its_line_with_a_caret(files, cli):
    files(rules_dl="p(a).\nq(b c).")
    run = cli("validate rules.dl")
    assert run.status == 1
    assert run.err.startswith("rules.dl:2:5: error: ")
    assert "    2 | q(b c).\n      |     ^\n  hint: " in run.err


@pytest.mark.parametrize(
    ("line", "status", "code"),
    [
        ("query missing.dl", 2, "unreadable-file"),
        ("query rules.dl --nonsense", 2, "usage"),
        ("query rules.dl --import x", 2, "usage"),
        ("convert rules.dl --to prova", 2, "usage"),
        ("convert rules.dl -o out.unknown", 2, "unknown-format"),
        ("convert rules.dl -o missing/out.dl", 2, "unwritable-file"),
        ("validate rules.dl --dialect core", 2, "unknown-dialect"),
        ("roundtrip rules.dl --via clingo", 2, "unknown-format"),
        ("query rules.dl -q 'n('", 1, "syntax"),
        ("convert cut.prova -o out.ruleml", 1, "not-expressible"),
        ("query cut.prova -q 'p(X)' --engine datalog", 1, "engine-unsupported"),
        ("query rules.dl -q 'n(X)' --max-facts 100", 3, "limit-facts"),
        ("query rules.dl -q 'n(X)' --engine sld --timeout 0.2", 3, "timeout"),
        ("query rules.dl --max-file-size 5", 3, "limit-file-size"),
    ],
)
def test_a_failure_has_its_status_and_one_json_object(files, cli, line, status, code):
    files(rules_dl=ENDLESS, cut_prova="p(X) :- q(X), !. q(1).")
    run = cli(f"{line} --format json")
    assert (run.status, run.codes) == (status, [code])


def test_a_limit_prints_what_was_found(files, cli):
    files(rules_dl=ENDLESS)
    (result,) = cli("query rules.dl -q 'n(X)' --max-facts 100 --format json").json["results"]
    assert result["answers"]
    assert not result["complete"]
    run = cli("query rules.dl -q 'n(X)' --limit 2")
    assert (run.status, run.out.splitlines()[-1]) == (0, "2 answers so far (datalog)")


def test_what_a_rule_prints_goes_to_standard_error(files, cli):
    files(rules_prova='p(1) :- println(["hello"]).\n:- solve(p(X)).')
    run = cli("query rules.prova --format json")
    assert len(run.json["results"][0]["answers"]) == 1
    assert run.err == "hello\n"


def test_check_lists_violations_with_their_bindings(files, cli):
    files(rules_dl="age(ann, -1). age(bob, 3).\n:- age(P, A), A < 0.")
    run = cli("check rules.dl")
    assert run.status == 1
    assert run.out.startswith("rules.dl:2: a constraint is violated by P = ann, A = -1 [user]\n")


def test_strict_makes_a_warning_an_error_and_nothing_is_written(files, cli):
    files(rules_dl="p('caf\xe9').".encode("latin-1"))
    assert cli("convert rules.dl -o out.prova").status == 0
    run = cli("convert rules.dl -o other.prova --strict --format json")
    assert (run.status, run.codes) == (1, ["guessed-encoding"])
    assert not Path("other.prova").exists()


def test_converting_onto_the_input_cannot_lose_it(files, cli):
    script = "p(X) :- q(X), !. q(1)."
    files(rules_prova=script)
    assert cli("convert rules.prova -o rules.prova --to ruleml").status == 1
    assert Path("rules.prova").read_text() == script
    assert cli("convert rules.prova -o rules.prova").status == 0
    assert cli("query rules.prova -q 'p(X)' --count").out == "1\n"
    assert [each.name for each in Path().iterdir()] == ["rules.prova"]


def test_standard_input(cli):
    assert cli("query - --count", stdin=b"p(a). p(b). ?- p(X).").out == "2\n"


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_every_help_has_an_example(cli, command):
    assert f"Example:\n    interchange {command}" in cli(f"{command} --help").out


def test_formats_come_from_the_writers_declarations(cli):
    formats = {each["name"]: each for each in cli("formats --format json").json["formats"]}
    assert tuple(formats) == FORMAT_NAMES == tuple(it.name for it in interchange.list_formats())
    assert formats["prova"]["constructs"]["cut"] == "native"
    assert formats["ruleml"]["constructs"]["cut"] == "refused"
    assert formats["prolog"]["constructs"]["slots"] == "encoded"


def test_shell_completion():
    words = {"COMP_WORDS": "interchange convert --to ws", "COMP_CWORD": "3"}
    out, _ = process(
        env={**os.environ, **words, "_INTERCHANGE_COMPLETE": "bash_complete"}
    ).communicate()
    assert out.split() == [b"plain,wsml", b"plain,wsml-xml"]


def test_output_is_utf8_in_any_locale_and_a_small_query_imports_little(files):
    files(rules_prova="p('Ωmega').")
    environment = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    environment["PYTHONPROFILEIMPORTTIME"] = "1"
    out, err = process("query", "rules.prova", "-q", "p(X)", env=environment).communicate()
    assert "Ωmega" in out.decode("utf-8")
    imported = {line.split("|")[-1].strip() for line in err.decode().splitlines()}
    assert "click" in imported
    assert not imported & {"rdflib", "numpy", "lxml", "jinja2", "rich", "elementpath"}


def test_a_closed_pipe_ends_quietly(files):
    files(rules_dl=" ".join(f"n({each})." for each in range(150)))
    with process("query", "rules.dl", "-q", "n(X), n(Y)") as running:
        running.stdout.close()
        assert running.stderr.read() == b""


def test_an_interrupt_leaves_no_traceback_and_no_file(files):
    files(rules_prova='n(0) :- println(["started"]).\nn(M) :- n(N), M = N + 1.')
    running = process("infer", "rules.prova", "-o", "out.ttl")
    assert running.stderr.readline() == b"started\n"
    time.sleep(0.1)
    running.send_signal(signal.SIGINT)
    assert b"Traceback" not in running.communicate()[1]
    assert running.returncode == 130
    assert [each.name for each in Path().iterdir()] == ["rules.prova"]
