# Run `make help` for the targets.
STUDY ?= los-sauces
PREFIX ?= $(HOME)/.local
BUILD := .build
BIN := $(BUILD)/corridor$(shell go env GOEXE)
GOBUILD := CGO_ENABLED=0 go build -trimpath -ldflags '-s -w'
LINT_VERSION := v2.15.0
LINT := $(BUILD)/lint-$(LINT_VERSION)/golangci-lint

.PHONY: study nightly build test lint bench fuzz dist install echarts clean help

study: build ## Run one study and write its report (STUDY=name, los-sauces by default)
	@$(BIN) study "inputs/$(STUDY)" $(FLAGS)

nightly: build ## Run every study under inputs/ that has changed (FLAGS=--force reruns all)
	@$(BIN) study $(FLAGS)

build: echarts ## Build .build/corridor
	@$(GOBUILD) -o $(BIN) ./cmd/corridor

test: echarts ## Run the tests; those that need Chromium or SUMO are skipped without them
	go test ./...

lint: $(LINT) ## Run golangci-lint on all the code
	$(LINT) run ./...

$(LINT):
	GOBIN="$(CURDIR)/$(@D)" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

bench: echarts ## Measure speed and memory, collecting garbage as the program does (BENCH=pattern)
	GOGC=200 go test -p 1 -run '^$$' -bench '$(or $(BENCH),.)' -skip AgainstSUMOTools -benchmem -timeout 30m ./...

fuzz: ## Fuzz the table, count and UTDF readers for two minutes each
	go test -run '^$$' -fuzz FuzzTable -fuzztime 2m ./pipeline/internal/table
	go test -run '^$$' -fuzz FuzzCounts -fuzztime 2m ./pipeline/internal/ingest/counts
	go test -run '^$$' -fuzz FuzzImport -fuzztime 2m ./pipeline/internal/ingest/utdf

dist: echarts ## Build the release archives and their checksums in dist/ (PLATFORMS="linux/amd64 ...")
	@sh .ci/dist $(PLATFORMS)

install: build ## Copy the program to PREFIX/bin (~/.local/bin by default)
	mkdir -p "$(DESTDIR)$(PREFIX)/bin"
	cp $(BIN) "$(DESTDIR)$(PREFIX)/bin/"

echarts: ## Fetch the chart library, so that reports open offline
	@sh .ci/echarts

clean: ## Remove what make built; outputs stay
	rm -rf $(BUILD) dist

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / {printf "%-9s %s\n", $$1, $$2}' Makefile
