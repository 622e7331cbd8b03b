# Inputs for each target. With a limit on time instead, Go's fuzzer now and then reports its own deadline as a failure.
FUZZ_RUNS     ?= 100000
FUZZ_ARM_RUNS ?= 5000
# The packages that have fuzz targets.
FUZZED ?= $(sort $(patsubst ./%/,dragoman/%,$(dir $(shell grep -rl --include='*_test.go' '^func Fuzz' .))))
FUZZ    = $(GO) test -run '^$$' -fuzzminimizetime 5x

.PHONY: fuzz fuzz-host fuzz-arm

# $(call each-target,COMMAND) runs a command on every fuzz target.
each-target = for package in $(FUZZED); do \
		for target in $$($(GO) test -list '^Fuzz' $$package | grep '^Fuzz'); do \
			echo "$$package $$target"; \
			$1 -fuzz "^$$target$$" $$package || exit; \
		done; \
	done

fuzz: fuzz-host fuzz-arm

fuzz-host: test-deps
	@$(call each-target,$(FUZZ) -fuzztime $(FUZZ_RUNS)x)

# This is the 32-bit run. It has no guidance from coverage, and starts from what the host's run found.
fuzz-arm: test-deps
	@$(call each-target,$(ARM) $(FUZZ) -fuzztime $(FUZZ_ARM_RUNS)x -exec $(CURDIR)/mk/fuzz-on-arm)
