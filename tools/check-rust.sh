#!/bin/sh
# Stops the installation, with advice, unless a recent enough Rust is at hand. It must also build for the target $1, if
# one is named.
. ./tools/rust-path.sh
needed=$(sed -n 's/^SystemRequirements:.*rustc (>= \([0-9.]*\)).*/\1/p' DESCRIPTION)

refuse() {
  rule=------------------------------------------------------------------------
  printf '%s\n' "$rule" "$@" "Then restart R and install again." "$rule" >&2
  exit 1
}

ask_for_rust() {
  refuse "ferrospec needs Rust $needed or later to build, but $1." \
    "Install Rust from https://www.rust-lang.org/tools/install, or run" "'rustup update stable' if you have it."
}

cargo --version 2>/dev/null || ask_for_rust "cargo was not found"
rustc --version 2>/dev/null || ask_for_rust "rustc was not found"
for tool in cargo rustc; do
  found=$("$tool" --version | sed 's/^[a-z]* \([0-9]*\.[0-9]*\).*/\1/')
  oldest=$(printf '%s\n%s\n' "$needed" "$found" | sort -t . -k 1,1n -k 2,2n | head -n 1)
  [ "$oldest" = "$needed" ] || ask_for_rust "$tool is version $found"
done

if [ $# -gt 0 ] && [ ! -d "$(rustc --print target-libdir --target "$1" | tr -d '\r')" ]; then
  refuse "ferrospec needs Rust's target $1, which matches R's compiler." "In a terminal, run: rustup target add $1"
fi
