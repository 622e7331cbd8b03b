# Each part of the project keeps its own targets in mk/. A part adds the Debian
# packages that its tests need to TEST_PACKAGES, those that its benchmarks need
# to BENCH_PACKAGES, and its benchmark targets to BENCHES.

GO      ?= go
CACHE   ?= $(or $(DRAGOMAN_CACHE),$(HOME)/.cache/dragoman)
SHARED  ?= $(abspath ../shared)
VERSION ?= 0.1.0
ARM     := GOOS=linux GOARCH=arm GOARM=5 CGO_ENABLED=0
QEMU    := qemu-arm -cpu arm926
TIMED   := env time -f '%U + %S CPU seconds, %M KiB'
LINT_VERSION := v2.15.0
LINT    := $(CACHE)/bin/golangci-lint

# Live audio is compiled in where PortAudio's headers are installed.
TAGS    = $(shell pkg-config --exists portaudio-2.0 2>/dev/null && echo portaudio)
GOBUILD = $(GO) build -trimpath -ldflags '-s -w -X dragoman/internal/version.Number=$(VERSION)'

# The packages whose tests also run on the emulated ARMv5TE core.
ARM_TESTED = $(shell $(GO) list ./asr/... ./microtrans/... ./rules/... ./tts/... ./internal/... ./device)

TEST_PACKAGES  := gcc libc6-dev pkg-config portaudio19-dev qemu-user
BENCH_PACKAGES := time
BENCHES        :=

.DEFAULT_GOAL := build
include $(sort $(wildcard mk/*.mk))

.PHONY: build arm test test-deps lint bench bench-deps speech clean

build:
	$(GOBUILD) -tags '$(TAGS)' -o bin/ ./tools/dragoman ./device/dragomand

arm:
	$(ARM) $(GOBUILD) -o bin/arm/dragomand ./device/dragomand

test-deps:
	@mk/apt-install $(sort $(TEST_PACKAGES))
	@$(LINT) version 2>/dev/null | grep -q ' $(LINT_VERSION:v%=%) ' || \
		GOBIN=$(dir $(LINT)) $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

lint: test-deps
	$(LINT) run ./...
	$(GO) vet -tags portaudio ./...
	$(ARM) $(GO) vet $(ARM_TESTED) ./device/...

# With DRAGOMAN_REQUIRE_TOOLS set, a missing Debian tool fails a test instead of skipping it.
test: export DRAGOMAN_REQUIRE_TOOLS := 1
test: lint
	$(GO) test -tags portaudio -timeout 45m ./...
	$(ARM) $(GO) test -short -timeout 20m -exec '$(QEMU)' $(ARM_TESTED)
	$(ARM) $(GO) test -short -run 'Fuzz|Damage' -timeout 20m -exec '$(QEMU)' $(filter-out $(ARM_TESTED),$(FUZZED))

bench-deps: test-deps
	@mk/apt-install $(sort $(BENCH_PACKAGES))

# Decodes the speech corpora to WAV, once.
speech:
	@mk/apt-install opus-tools flac
	$(SHARED)/data/unpack $(CACHE)/speech

bench: bench-deps $(BENCHES)

clean:
	rm -rf bin build dist
