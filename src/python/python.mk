# The Python package. Python is run only by the recipes here, so the C build does not need it.

PYTHON_INCLUDE = -isystem "$$('$(PYTHON)' -c 'import sysconfig; print(sysconfig.get_path("include"))')"
PYTHON_OBJECTS := $(patsubst src/%.c,$(BUILD)/%.o,$(sort $(wildcard src/python/core/*.c)))
PYTHON_MODULES := $(patsubst src/%,$(BUILD)/%,$(wildcard src/python/pdist/*.py))

.PHONY: python test-python test-pip lint-python

# PYTHONPATH=$(BUILD)/python then finds the package.
python: $(BUILD)/python/pdist/_core.so $(PYTHON_MODULES)

$(BUILD)/python/interpreter: FORCE | $(AFTER_DEPS)
	@mkdir -p $(@D)/core $(@D)/pdist
	@echo $(PYTHON_INCLUDE) | cmp -s - $@ || echo $(PYTHON_INCLUDE) > $@

$(PYTHON_OBJECTS): $(BUILD)/%.o: src/%.c $(BUILD)/flags $(BUILD)/python/interpreter
	@echo 'CC $<'
	@$(COMPILE) $(PYTHON_INCLUDE) -MMD -MP -c $< -o $@

$(BUILD)/python/pdist/_core.so: $(PYTHON_OBJECTS) $(filter-out %/main.o,$(CLI_OBJECTS)) $(COMMAND_OBJECTS) \
		$(LIBRARY_OBJECTS)
	@echo 'LD $@'
	@$(LINK) -shared $(EXTENSION_FLAGS) $^ $(PROGRAM_LIBS) -o $@

$(PYTHON_MODULES): $(BUILD)/%: src/% | $(BUILD)/python/interpreter
	@cp $< $@

test-python: python $(BUILD)/pdist $(BUILD)/pdist.pc
	PYTHONPATH='$(abspath $(BUILD))/python' PATH='$(abspath $(BUILD))':"$$PATH" \
		PKG_CONFIG_PATH='$(abspath $(BUILD))' '$(PYTHON)' -B -m pytest -q -p no:cacheprovider tests/python

test-pip:
	@sh tests/python/install.sh '$(PYTHON)'

lint-python:
	@'$(PYTHON)' -m flake8 src tests docs
	@'$(PYTHON)' -m mypy --strict --cache-dir '$(BUILD)/mypy' src/python
