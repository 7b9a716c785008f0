GO ?= go
GOLANGCI_LINT ?= golangci-lint

# The tag, or else the commit. The shell expands it, so that a tag's name stays text.
VERSION ?= $$(git --git-dir=.git describe --tags --always --dirty 2>/dev/null)
STAMP = -ldflags "-X main.version=$(VERSION)"
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64

.PHONY: dist schema promises test-install build test test-race test-slurm fuzz lint demo studies bench bench-peers install

# The command, as bin/vidsim.
build:
	$(GO) build $(STAMP) -o bin/ ./cmd/vidsim

# Tests that need ffmpeg or the reference clips are skipped where those are missing.
test:
	$(GO) test ./...

# A run is one goroutine, so this covers what runs share: clips, streams, memos, searches, the store and the report.
test-race:
	$(GO) test -race ./scenarios ./scenarios/internal/campaign/...
	$(GO) test -race ./scenarios/internal/validation -run 'Mixtures|AnyCombination|Connies' -mixtures 20 -combinations 60

# Starts a one-node Slurm on loopback, and needs Slurm and MUNGE installed.
test-slurm: build
	sh cmd/vidsim/testdata/slurm.sh bin/vidsim scenarios/testdata/chain.toml

# Runs each fuzz target whose PACKAGE:NAME matches FUZZ for FUZZTIME, and at the end names those that failed.
FUZZ ?= .
FUZZTIME ?= 1m
fuzz:
	@targets=$$(grep -r --include='*_test.go' '^func Fuzz' . | sed 's|/[^/]*:func |:|; s|(.*||' | sort | grep -E '$(FUZZ)') || \
		{ echo 'no fuzz target matches $(FUZZ)'; exit 1; }; \
	for target in $$targets; do \
		echo "$$target"; \
		$(GO) test -run '^$$' -fuzz "^$${target#*:}$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 100x $(FUZZFLAGS) "$${target%:*}" || \
			failed="$$failed $$target"; \
	done; \
	test -z "$$failed" || { echo "failed:$$failed"; exit 1; }

lint:
	@unformatted=$$("$$($(GO) env GOROOT)/bin/gofmt" -l .) && test -z "$$unformatted" || \
		{ echo "run gofmt on:" $$unformatted; exit 1; }
	$(GO) vet ./...
	$(GOLANGCI_LINT) run

demo: build
	bin/vidsim run diffserv-vs-best-effort

# Measures the validation figures of the manual again. STUDY picks some by a regular expression.
# The shell expands CLIPS and STUDY, so that they stay text.
CLIPS ?= $(or $(VIDSIM_SHARED),../shared)/video
studies: export STUDY_CLIPS = $(CLIPS)
studies: export STUDY_NAMES = $(value STUDY)
studies:
	$(GO) run ./cmd/internal/studies -go "$(GO)" -clips "$$STUDY_CLIPS" -study "$$STUDY_NAMES" $(STUDYFLAGS)

# The benchmarks fail if a target is missed. BENCH picks some by a regular expression.
BENCH ?= .
export VIDSIM_BENCH_REPEATS = $(REPEATS)
export VIDSIM_BENCH_CLIP = $(abspath $(CLIP))
export VIDSIM_BENCH_HOUR_SIZE = $(HOUR_SIZE)
BENCHMARK = $(GO) test -p 1 -run '^$$' -benchtime 1x -timeout 60m

# Time and peak memory, mostly of whole commands.
bench:
	$(BENCHMARK) -bench '$(BENCH)' -skip Peer ./cmd/vidsim ./scenarios/internal/observe ./nodes/call

# vidsim beside ns-2, ns-3, x264 and ffmpeg, REPEATS times each.
bench-peers:
	$(BENCHMARK) -bench 'Peer/$(BENCH)' ./cmd/vidsim

install:
	$(GO) install $(STAMP) ./cmd/vidsim

# An archive for each of PLATFORMS, and their checksums, in bin/dist.
dist:
	rm -rf bin/dist
	$(GO) run ./cmd/internal/dist -go "$(GO)" -out bin/dist -version "$(VERSION)" \
		-date "$${SOURCE_DATE_EPOCH:-$$(git --git-dir=.git log -1 --format=%ct)}" $(PLATFORMS)

# Installs the last commit in each way that the manual gives, and runs the demo.
test-install:
	sh cmd/vidsim/testdata/install.sh

# The JSON Schema of scenario files, from the decoders and the manual.
schema:
	$(GO) test ./scenarios/internal/spec -run TestSchemaIsCurrent -write-schema

# Adds new exported names, flags, keys and result fields to those that later versions must keep.
promises:
	$(GO) test ./cmd/vidsim -run TestPromisesAreKept -promise
