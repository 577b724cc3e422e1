.PHONY: keyward-module
keyward-module:
	PHP_CONFIG="$(KEYWARD_PHP_CONFIG)" "$(srcdir)/../../tools/cargo" build --release --locked --target-dir target
	mkdir -p modules
	for library in "$(srcdir)"/../../target/release/libkeyward.so "$(srcdir)"/../../target/release/libkeyward.dylib; do \
		if test -f "$$library"; then cp "$$library" modules/keyward.so; fi; \
	done
