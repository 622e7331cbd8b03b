FUZZ_TIME ?= 30s
# The packages that have fuzz targets.
FUZZED ?= $(sort $(dir $(shell grep -rl --include='*_test.go' '^func Fuzz' .)))
# A 64-bit PC runs 32-bit programs at full speed. Elsewhere only the tests on ARM are 32-bit.
ARCH_32 = $(if $(filter amd64,$(shell $(GO) env GOARCH)),386)

.PHONY: fuzz test-32-bit

# The 32-bit run has no guidance from coverage, and starts from what the first run found.
fuzz:
	@for package in $(FUZZED); do \
		for target in $$($(GO) test -list '^Fuzz' $$package | grep '^Fuzz'); do \
			for arch in $$($(GO) env GOARCH) $(ARCH_32); do \
				echo "$$package $$target $$arch"; \
				GOARCH=$$arch $(GO) test -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZ_TIME) -fuzzminimizetime 5x $$package || exit; \
			done; \
		done; \
	done

test: test-32-bit
test-32-bit: test-deps
	$(if $(ARCH_32),GOARCH=$(ARCH_32) $(GO) test -short -run 'Fuzz|Damage' $(FUZZED))
