PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
# The editable install links each file, so it is redone when the list of files changes.
SOURCES := $(sort $(shell find design flow rtl sim -type f -not -path '*/__pycache__/*'))
CHECKS := $(shell find tests benchmarks -type f -not -path '*/__pycache__/*')

# The full-size runs. Each part that passes leaves a file in build/passed.
NAMED := design rtl sim handover tuning families promises release installation
PARTS := $(NAMED) rest
PART_design := tests/design
PART_rtl := tests/rtl
PART_sim := tests/sim
PART_handover := tests/flow/handover
PART_tuning := tests/flow/tuning
PART_families := tests/flow/test_families.py
PART_promises := tests/flow/test_promises.py
PART_release := tests/release
PART_installation := tests/test_installation.py
PART_rest := $(foreach part,$(NAMED),--ignore $(PART_$(part)))

.PHONY: demo install lint test test-full $(PARTS:%=full-%) clean FORCE

demo: install
	$(BIN)/ldpcgen run demo -o build/demo

install: $(INSTALLED)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

test: install
	$(BIN)/pytest -n 2 --dist worksteal

test-full: test $(PARTS:%=full-%)

$(PARTS:%=full-%): full-%: build/passed/%

build/passed/%: $(SOURCES) $(CHECKS) $(INSTALLED)
	$(BIN)/pytest -m full $(PART_$*)
	@mkdir -p $(@D) && touch $@

clean:
	find build -mindepth 1 -maxdepth 1 -not -name .gitignore -exec rm -rf {} +
	rm -f $(INSTALLED)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/sources: FORCE | $(BIN)/python
	@echo $(SOURCES) | cmp -s - $@ || echo $(SOURCES) > $@
	@ls -d build/__editable__.ldpcgen-* >/dev/null 2>&1 || touch $@

$(INSTALLED): pyproject.toml constraints.txt .venv/sources
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt \
		--editable '.[dev]' --config-settings editable_mode=strict
	@touch $@
