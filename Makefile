PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

.PHONY: demo test lint docs bench install

demo: .venv/installed
	@$(BIN)/rideshare demo

test: install
	$(BIN)/pytest -n auto --dist worksteal $(ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/installed
	$(BIN)/python docs/commands.py

bench: .venv/installed
	$(INSTALL) '.[bench,roads,cluster]'
	$(BIN)/python benchmarks/plan_speed.py
	$(BIN)/python benchmarks/city_speed.py
	$(BIN)/python benchmarks/first_run.py
	$(BIN)/python benchmarks/event_quality.py
	$(BIN)/python benchmarks/rota_quality.py
	$(BIN)/python benchmarks/learn_quality.py
	$(BIN)/python benchmarks/fleet_quality.py
	$(BIN)/python benchmarks/fleet_prices.py
	$(BIN)/python benchmarks/simulation.py
	$(BIN)/python benchmarks/reliability.py
	$(BIN)/python benchmarks/patrol_quality.py

install: .venv/installed-dev

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) .
	@touch $@

.venv/installed-dev: .venv/installed
	$(INSTALL) '.[dev]'
	@touch $@
