GO ?= go
GOLANGCI_LINT ?= golangci-lint

.PHONY: build test test-slurm lint demo bench install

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

# Wall time and peak memory of whole commands. It fails if a target is missed.
bench:
	$(GO) test -p 1 ./cmd/vidsim ./scenarios/internal/observe -run '^$$' -bench . -benchtime 1x -timeout 30m

install:
	$(GO) install ./cmd/vidsim
