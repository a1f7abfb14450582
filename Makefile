# `make demo` and `make test` are all that a newcomer needs. CONTRIBUTING.md lists the rest.

PROGRAMS := $(or $(CARGO_TARGET_DIR),target)/release
CARGO_TEST := cargo test --locked --release --workspace
SHELL_SCRIPTS = .ci/run $(shell grep -lrE '^.!/.*(ba)?sh$$' scripts)

.NOTPARALLEL:
.PHONY: demo test tools build lint interop test-slurm test-arm second-checker proofs modelcheck prove-all fuzz mutants bench dist wheel release

demo: build
	@scripts/demo "$(PROGRAMS)" demo

test: build
	@scripts/require gzip:gzip xz:xz-utils zstd:zstd
	$(CARGO_TEST)

# GMP and MPFR are built from source, which needs m4. Debian 12's own MPFR is too old.
tools:
	@scripts/require m4:m4 cc:build-essential ssh-keygen:openssh-client

CARGO_TARGETS ?= --bins

build: tools
	@test -x "$(PROGRAMS)/checker" || echo "The first build compiles GMP and MPFR: allow several minutes."
	cargo build --locked --release --workspace $(CARGO_TARGETS)

# The tests' dependencies switch on features of the programs' own. Built apart, all would build twice.
test test-slurm interop: CARGO_TARGETS = --bins --tests

lint: tools
	@scripts/require shellcheck:shellcheck
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets -- -D warnings
	RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps -p mandelcert-kernel -p mandelcert-certificates
	shellcheck $(SHELL_SCRIPTS)
	scripts/second-checker lint
	scripts/boundary
	scripts/circles

interop: build
	@scripts/require mpsolve:mpsolve
	$(if $(DATA),,$(error say where the authors' files are: make interop DATA=FOLDER))
	MANDELCERT_INTEROP="$(abspath $(DATA))" $(CARGO_TEST) --tests -- --ignored interop_

test-slurm: build
	@scripts/require slurmctld:slurm-wlm munged:munge
	scripts/test-slurm $(CARGO_TEST) --test search -- --ignored --test-threads 1 cluster_

test-arm: build
	scripts/test-arm "$(PROGRAMS)"

second-checker: build
	scripts/second-checker

proofs:
	scripts/proofs $(if $(COQCHK),--coqchk)

modelcheck: build proofs
	scripts/second-checker model

prove-all: build
	scripts/prove-all

fuzz: tools
	scripts/fuzz $(SECONDS)

mutants: build
	scripts/mutants
	scripts/mutants-checker

bench: tools
	cargo bench --locked --workspace --bench '*'

dist wheel: export RUSTC_WORKSPACE_WRAPPER = $(CURDIR)/scripts/link-statically
dist: build
	@scripts/require python3:python3
	scripts/dist

wheel: tools
	scripts/wheel

release: dist wheel
	scripts/sources.py
