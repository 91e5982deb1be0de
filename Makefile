PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
CATALOGUES := $(patsubst %.po,%.mo,$(wildcard locale/*/LC_MESSAGES/*.po))

.PHONY: demo test test-slow test-services verapdf bench docs lint install translations lock

demo: install
	$(BIN)/ressora serve --demo

test: install
	@$(PYTHON) scripts/system_packages.py test
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder -m "not slow and not services"

test-slow: install
	@$(PYTHON) scripts/system_packages.py test
	@$(PYTHON) scripts/system_packages.py browse
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadfile -m "slow and not services"

# The PDF/A validator. `make test-slow` uses it when VERAPDF names the program.
verapdf: .venv/verapdf/bin/verapdf

.venv/verapdf/bin/verapdf: | $(INSTALLED)
	@command -v micromamba >/dev/null || { echo "Install micromamba, which installs veraPDF."; exit 1; }
	micromamba create --quiet --yes --prefix $(CURDIR)/.venv/verapdf --channel conda-forge verapdf=1.31

test-services: install
	@$(PYTHON) scripts/system_packages.py test
	@$(PYTHON) scripts/system_packages.py services
	$(BIN)/python -m scripts.with_postgresql $(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadfile \
		--ignore tests/system -m "not slow and not services"
	$(BIN)/python -m scripts.with_postgresql $(BIN)/pytest -q -m services

# What it is compared with is installed here alone: the product does not need it.
bench: install
	$(BIN)/python -m pip install --quiet --constraint requirements.txt reliability==0.9.0 pylife==2.3.1
	$(BIN)/python -m benchmarks.weibull
	$(BIN)/python -m benchmarks.rainflow
	$(BIN)/python -m benchmarks.accuracy
	$(BIN)/python -m benchmarks.large
	@$(PYTHON) scripts/system_packages.py services
	$(BIN)/python -m scripts.with_postgresql $(BIN)/python -m benchmarks.pages
	$(BIN)/python -m scripts.with_postgresql $(BIN)/python -m benchmarks.servers

docs: install
	@$(PYTHON) scripts/system_packages.py test
	@$(PYTHON) scripts/system_packages.py browse
	$(BIN)/python -m scripts.method_reference
	$(BIN)/python -m scripts.screenshots

lint: install
	@$(PYTHON) scripts/system_packages.py translate
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python -m django makemigrations --check --dry-run --settings tests.settings
	$(BIN)/python scripts/translations.py --check
	$(BIN)/python -m scripts.method_reference --check

install: $(INSTALLED) $(CATALOGUES)
	@$(PYTHON) scripts/system_packages.py run

translations: $(INSTALLED)
	@$(PYTHON) scripts/system_packages.py translate
	$(BIN)/python scripts/translations.py

# Needs uv.
lock:
	uv pip compile --quiet pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-annotate --no-header --output-file requirements.txt

$(INSTALLED): pyproject.toml requirements.txt
	@$(PYTHON) scripts/system_packages.py build
	$(PYTHON) -m venv .venv
	@echo "Installing the Python packages. The first time takes a few minutes."
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	@touch $@

%.mo: %.po | $(INSTALLED)
	$(BIN)/python scripts/build_hook.py
