PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
OUT := build/demo

.PHONY: demo test lint conformance bench clean

demo: $(VENV)/.installed
	@mkdir -p $(OUT)
	@echo '== A typed RuleML rule base, checked against its OWL ontology'
	$(BIN)/interchange validate corpora/ruleml/wine_pairing.ruleml
	@echo; echo '== Its queries'
	$(BIN)/interchange query corpora/ruleml/wine_pairing.ruleml
	@echo; echo '== The same rules in Prova'
	$(BIN)/interchange convert corpora/ruleml/wine_pairing.ruleml -o $(OUT)/wine_pairing.prova
	@cat $(OUT)/wine_pairing.prova
	@echo; echo '== The answers from the Prova file'
	$(BIN)/interchange query $(OUT)/wine_pairing.prova
	@$(BIN)/interchange query corpora/ruleml/wine_pairing.ruleml --format csv | sort > $(OUT)/ruleml.csv
	@$(BIN)/interchange query $(OUT)/wine_pairing.prova --format csv | sort > $(OUT)/prova.csv
	@cmp $(OUT)/ruleml.csv $(OUT)/prova.csv && echo 'They are the same.'
	@echo; echo '== A WSML ontology that violates its constraints, so the status is 1'
	$(BIN)/interchange check corpora/wsml/service_bundles.wsml; test $$? -eq 1

test: $(VENV)/.installed-test
	$(BIN)/pytest -q -n auto

lint: $(VENV)/.installed-test $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The public suites are not part of this repository; docs/conformance.md says where they come from.
SUITES ?= ../shared
conformance: $(VENV)/.installed-test
	@mkdir -p build && cat tests/known/*.tsv > build/known.tsv
	$(BIN)/python $(SUITES)/conformance.py --known build/known.tsv $(ARGS)

bench: $(VENV)/.installed-bench
	$(BIN)/python -m benchmarks $(ARGS)

clean:
	rm -rf build $(VENV)

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@
