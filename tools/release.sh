#!/bin/sh
# Builds ferrospec_<version>.tar.gz from the last commit, with the Rust crates inside, so that it installs offline.
#   sh tools/release.sh          builds it in the repository's root
#   sh tools/release.sh check    and then runs R CMD check --as-cran on it
set -eu
cd "$(dirname "$0")/.."
root=$(pwd)
PATH="$PATH:$HOME/.cargo/bin"
sh tools/setup.sh
[ -z "$(git status --porcelain)" ] || echo "Changes that are not committed stay out of the release." >&2

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git archive --prefix=ferrospec/ HEAD | tar -x -C "$work"
(cd "$work/ferrospec" && Rscript tools/vendor.R)
(cd "$work" && R CMD build ferrospec)

tarball=$(basename "$work"/ferrospec_*.tar.gz)
size=$(wc -c <"$work/$tarball")
[ "$size" -lt 10000000 ] || { echo "$tarball has $size bytes, and the limit is 10 MB." >&2; exit 1; }
mv "$work/$tarball" "$root"
echo "Built $tarball, of $size bytes."
[ "${1:-}" != check ] || sh tools/check-cran.sh "$tarball"
