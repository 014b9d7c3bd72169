#!/bin/sh
# Runs every check and test. The last line counts the tests of both languages, and each other step as one.
set -u
cd "$(dirname "$0")/.."
root=$(pwd)
PATH="$PATH:$HOME/.cargo/bin"
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$root/src/rust/target}"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
passed=0
failed=0

# step NAME COMMAND...: shows the command's output, and keeps it in $work/log.
step() {
  printf '\n== %s\n' "$1"
  shift
  { "$@" 2>&1; echo $? >"$work/status"; } | tee "$work/log"
  if [ "$(cat "$work/status")" = 0 ]; then passed=$((passed + 1)); else failed=$((failed + 1)); fi
}

# tally PASSED FAILED: adds the counts that a test runner printed.
tally() {
  passed=$((passed + ${1:-0}))
  failed=$((failed + ${2:-0}))
}

in_rust() (cd src/rust && "$@")

# Names are not linted (see .lintr), because the interfaces that the package keeps fix most of them. The tests' helpers
# are loaded for the tests and the seeds of the fuzzer, so that their names are known.
lint() {
  R_LIBS="$work/ferrospec.Rcheck${R_LIBS:+:$R_LIBS}" Rscript -e '
    lints <- c(lintr::lint_package(exclusions = list("tests")), lintr::lint_dir("tools", exclusions = "fuzz-seeds.R"))
    library(ferrospec)
    invisible(testthat::source_test_helpers("tests/testthat", globalenv()))
    lints <- c(lints, lintr::lint_dir("tests"), lintr::lint("tools/fuzz-seeds.R"))
    for (lint in lints) print(lint)
    quit(status = length(lints) > 0)'
}

# Of two definitions in R/, the later would silently win.
distinct_names() {
  ! grep -ohE '^[A-Za-z][A-Za-z0-9._]* <-' R/*.R | sort | uniq -d | grep .
}

step "setup" sh tools/setup.sh
step "the least Rust of the crates" Rscript tools/check-crates.R
step "each name is defined once" distinct_names
step "rustfmt" in_rust cargo fmt --all --check
step "rustfmt of the fuzz targets" in_rust cargo fmt --manifest-path fuzz/Cargo.toml --check
step "clippy of the fuzz targets" in_rust cargo clippy --quiet --locked --manifest-path fuzz/Cargo.toml -- -D warnings
step "rustfmt of the peers" in_rust cargo fmt --manifest-path peers/Cargo.toml --check
step "clippy of the peers" in_rust cargo clippy --quiet --locked --manifest-path peers/Cargo.toml -- -D warnings
step "clippy" in_rust cargo clippy --quiet --locked --workspace --all-targets -- -D warnings
step "cargo test" in_rust cargo test --quiet --locked --package ferrospec-core
tally $(awk '/^test result:/ { passed += $4; failed += $6 } END { print passed + 0, failed + 0 }' "$work/log")
step "R CMD check" sh tools/check.sh "$work"
summary=$(cat "$work"/ferrospec.Rcheck/tests/testthat.Rout* 2>/dev/null | grep '^\[ FAIL' | tail -n 1)
echo "testthat: ${summary:-did not run}"
tally $(echo "$summary" | awk '{ print $12 + 0, $3 + 0 }')
step "lintr" lint

echo
echo "$passed passed, $failed failed"
[ "$failed" = 0 ]
