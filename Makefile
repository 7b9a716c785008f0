GO ?= go
GOLANGCI_LINT ?= golangci-lint

.PHONY: build test test-slurm lint demo bench bench-peers install

# The command, as bin/vidsim.
build:
	$(GO) build -o bin/ ./cmd/vidsim

# Tests that need ffmpeg or the reference clips are skipped where those are missing.
test:
	$(GO) test ./...

# Starts a one-node Slurm on loopback, and needs Slurm and MUNGE installed.
test-slurm: build
	sh cmd/vidsim/testdata/slurm.sh bin/vidsim scenarios/testdata/chain.toml

lint:
	@unformatted=$$("$$($(GO) env GOROOT)/bin/gofmt" -l .) && test -z "$$unformatted" || \
		{ echo "run gofmt on:" $$unformatted; exit 1; }
	$(GO) vet ./...
	$(GOLANGCI_LINT) run

demo: build
	bin/vidsim run diffserv-vs-best-effort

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
	$(GO) install ./cmd/vidsim
