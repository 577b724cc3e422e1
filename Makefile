# Each target installs what it is missing on Debian and Ubuntu. docs/development.md describes them.

PHP_CONFIG ?= php-config
PHP ?= $(or $(shell $(PHP_CONFIG) --php-binary 2>/dev/null),php)
export PHP PHP_CONFIG
export PATH := $(or $(CARGO_HOME),$(HOME)/.cargo)/bin:$(PATH)

.PHONY: build test test-rust test-php test-js lint format
.NOTPARALLEL:

build:
	@tools/need build
	cargo build --release --locked

test: test-rust test-php test-js

test-rust:
	@tools/need build
	cargo test --locked

test-php test-js: test-%:
	@tools/need test
	tests/run $*

lint:
	@tools/need lint
	cargo fmt --all --check
	cargo clippy --locked --all-targets -- -D warnings
	tools/lint

format:
	@tools/need lint
	cargo fmt --all
	tools/lint --fix
