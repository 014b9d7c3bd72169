#!/bin/sh
# Runs R CMD check --as-cran on the release tarball $1, in the current folder, and fails on an error or a warning.
# It needs neither LaTeX nor a network, so it leaves out the PDF manual and the checks that ask other machines.
set -eu
unset CARGO_TARGET_DIR
empty=$(mktemp -d)
trap 'rm -rf "$empty"' EXIT
mkdir -p "$empty/src/contrib"
touch "$empty/src/contrib/PACKAGES"
echo "options(repos = c(CRAN = 'file://$empty'))" >"$empty/profile"

R_PROFILE_USER="$empty/profile" _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false \
  R CMD check --as-cran --no-manual "$1"
! grep -E '^Status:.*(ERROR|WARNING)' ferrospec.Rcheck/00check.log
