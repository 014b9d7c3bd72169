#!/bin/sh
# Builds the Rust library into the folder $1, for Makevars. Further arguments go to cargo.
# A release holds its crates. It is built from those alone, with two jobs, and writes nothing outside the package.
set -eu
target=$1
shift
. ../tools/rust-path.sh

if [ -f rust/vendor.tar.xz ]; then
  trap 'rm -rf rust/vendor rust/cargo-home' EXIT
  "${R_HOME}/bin/Rscript" --vanilla -e 'utils::untar("rust/vendor.tar.xz", exdir = "rust", tar = "internal")'
  export CARGO_HOME="$PWD/rust/cargo-home"
  set -- "$@" --offline --jobs 2 \
    --config 'source.crates-io.replace-with = "vendored"' --config 'source.vendored.directory = "rust/vendor"'
fi
# Rust has AVX-512 from version 1.89.
minor=$(rustc --version | sed 's/^rustc 1\.\([0-9]*\).*/\1/')
[ "$minor" -lt 89 ] || set -- "$@" --features avx512
cargo build --release --locked --lib --manifest-path=rust/Cargo.toml --target-dir="$target" "$@"
