# Every target sets up what it needs in .venv. Python 3.11+ and a C++17 compiler are enough.
PYTHON ?= python3
VENV := $(CURDIR)/.venv
BIN := $(VENV)/bin
PREFIX := $(CURDIR)/build/prefix
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
export PATH := $(BIN):$(PATH)

CPP_FILES = $(shell find cpp tests examples benchmarks -name '*.[ch]pp' -o -name '*.[ch]')
CONFIGURE = $(BIN)/cmake -S . -G Ninja -DSTEADYRUN_TESTS=ON
WITH_MPI = -DSTEADYRUN_MPI=ON -DMPI_HOME=$(VENV)
WITH_CLANG = -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_REQUIRE_FIND_PACKAGE_OpenMP=ON
# The C++ files and batches of a build.
LIST_COMPILED = import json; compiled = json.load(open("build/lint/compile_commands.json")); \
	print(*{c["file"]: 0 for c in compiled if c["file"].endswith((".cpp", ".cxx"))})
# For examples/lammps, which is no part of the build.
LAMMPS_HEADERS = "$$($(BIN)/python -c 'import lammps; print(*lammps.__path__)')/include"

# Builds the folder $(1) with the options $(2), and runs the native tests there.
define native_tests
	$(CONFIGURE) -B build/$(1) $(2)
	$(BIN)/cmake --build build/$(1) -j $(JOBS)
	$(BIN)/ctest --test-dir build/$(1) --output-on-failure --no-tests=error
endef

.PHONY: example test test-native test-python test-sanitized test-serial test-shared test-clang \
	test-threads test-arm test-windows test-packages install lint format docs benchmark clean

example: $(VENV)/.made
	$(BIN)/pip install -q .
	$(BIN)/steadyrun examples/argon/argon.csv

test: test-native test-python

test-native: $(VENV)/.test
	$(call native_tests,native,$(WITH_MPI) -DCMAKE_INSTALL_PREFIX=$(PREFIX))
	$(BIN)/cmake --install build/native

test-python: install test-native $(VENV)/.simulators
	STEADYRUN_PREFIX=$(PREFIX) $(BIN)/pytest -n $(JOBS) --dist worksteal

test-sanitized: $(VENV)/.build
	$(call native_tests,sanitized,-DCMAKE_BUILD_TYPE=None \
		-DCMAKE_CXX_FLAGS="-O1 -g1 -fsanitize=address$(COMMA)undefined -fno-sanitize-recover=all")

# File by file too, which shows a missing include that a batch would hide.
test-serial: $(VENV)/.build
	$(call native_tests,serial,-DSTEADYRUN_OPENMP=OFF -DSTEADYRUN_UNITY=OFF -DCMAKE_BUILD_TYPE=None)

test-shared: $(VENV)/.build
	$(call native_tests,shared,-DBUILD_SHARED_LIBS=ON)
	$(BIN)/cmake -DBUILD=$(CURDIR)/build/shared -P tests/native/installed.cmake

# Needs Debian's clang, libc++-dev, libc++abi-dev and libomp-dev.
test-clang: $(VENV)/.build
	$(call native_tests,clang,$(WITH_CLANG) -DCMAKE_CXX_FLAGS=-stdlib=libc++)
	$(BIN)/cmake -DBUILD=$(CURDIR)/build/clang -P tests/native/installed.cmake

# Needs Debian's clang, libclang-rt-dev and libomp-dev. Archer shows the sanitizer how LLVM's OpenMP
# orders threads; GCC's has no such tool. Fortran would bring in GCC's sanitizer.
test-threads: export OMP_TOOL_LIBRARIES = $(shell clang++ -print-file-name=libarcher.so)
test-threads: export TSAN_OPTIONS = suppressions=$(CURDIR)/tests/native/tsan.supp
test-threads: $(VENV)/.build
	$(call native_tests,threads,$(WITH_CLANG) -DSTEADYRUN_FORTRAN=OFF -DCMAKE_BUILD_TYPE=None \
		-DCMAKE_CXX_FLAGS="-O1 -g1 -fsanitize=thread")

# Needs Debian's g++-aarch64-linux-gnu and qemu-user.
test-arm: $(VENV)/.build
	$(call native_tests,arm,--toolchain $(CURDIR)/cpp/cmake/aarch64-qemu.cmake)

# Needs Debian's g++-mingw-w64-x86-64-posix, wine and wine64.
test-windows: $(VENV)/.build
	$(call native_tests,windows,--toolchain $(CURDIR)/cpp/cmake/mingw-wine.cmake)

test-packages: $(VENV)/.package
	$(BIN)/python tests/packages.py

install: $(VENV)/.test
	$(BIN)/pip install -q --no-build-isolation .

lint: $(VENV)/.lint $(VENV)/.simulators
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/clang-format --dry-run --Werror $(CPP_FILES)
	$(CONFIGURE) -B build/lint $(WITH_MPI) -DSTEADYRUN_OPENMP=OFF -DSTEADYRUN_PYTHON=ON \
		-DCMAKE_EXPORT_COMPILE_COMMANDS=ON -DPython_EXECUTABLE=$(BIN)/python \
		-Dpybind11_DIR="$$($(BIN)/python -m pybind11 --cmakedir)"
	{ $(BIN)/python -c '$(LIST_COMPILED)'; find examples benchmarks tests/consumer -name '*.cpp'; } | \
		xargs -P $(JOBS) -n 1 $(BIN)/clang-tidy --quiet -p build/lint --extra-arg=-isystem$(LAMMPS_HEADERS)

format: $(VENV)/.lint
	$(BIN)/ruff format .
	$(BIN)/clang-format -i $(CPP_FILES)

docs: $(VENV)/.docs
	rm -rf build/docs build/doctrees
	$(BIN)/sphinx-build -q --fail-on-warning -c docs/site -d build/doctrees . build/docs

benchmark: install $(VENV)/.peers
	$(BIN)/python -m benchmarks $(TOPICS)

clean:
	rm -rf build dist wheelhouse $(VENV)

COMMA := ,

$(VENV)/.made:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install -q "pip>=25.1"
	touch $@

# Not every machine has wheels of these. Their tests then skip, but fail in CI.
$(VENV)/.simulators: $(VENV)/.test
	for group in openmm lammps; do $(BIN)/pip install -q --group $$group || [ -z "$$CI" ] || exit 1; done
	touch $@

$(VENV)/.test: GROUPS = build test integration
$(addprefix $(VENV)/.,build test lint docs peers package): $(VENV)/.%: $(VENV)/.made pyproject.toml
	$(BIN)/pip install -q $(addprefix --group ,$(or $(GROUPS),$*))
	touch $@
