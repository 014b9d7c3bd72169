#!/bin/sh
# Stops the installation, with advice, unless a recent enough Rust is at hand.
PATH="$PATH:$HOME/.cargo/bin"
needed=$(sed -n 's/^SystemRequirements:.*rustc (>= \([0-9.]*\)).*/\1/p' DESCRIPTION)

refuse() {
  cat >&2 <<EOF
------------------------------------------------------------------------
ferrospec needs Rust $needed or later to build, but $1.
Install Rust from https://www.rust-lang.org/tools/install, or run
'rustup update stable' if you have it. Then restart R and install again.
------------------------------------------------------------------------
EOF
  exit 1
}

cargo --version 2>/dev/null || refuse "cargo was not found"
rustc --version 2>/dev/null || refuse "rustc was not found"
for tool in cargo rustc; do
  found=$("$tool" --version | sed 's/^[a-z]* \([0-9]*\.[0-9]*\).*/\1/')
  oldest=$(printf '%s\n%s\n' "$needed" "$found" | sort -t . -k 1,1n -k 2,2n | head -n 1)
  [ "$oldest" = "$needed" ] || refuse "$tool is version $found"
done
