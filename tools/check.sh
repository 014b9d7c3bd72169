#!/bin/sh
# Builds the package and runs R CMD check in the folder $1. Fails on an error, a warning, or a note about the code.
# With "fresh" as $2, the check compiles every crate anew inside the package, as a user's installation does.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
cd "$1"

# An empty repository keeps the check from looking for the network.
mkdir -p src/contrib
touch src/contrib/PACKAGES
echo "options(repos = c(CRAN = 'file://$PWD'))" >profile
export R_PROFILE_USER="$PWD/profile"

R CMD build "$root"
[ "${2:-}" != fresh ] || unset CARGO_TARGET_DIR
NOT_CRAN=true R CMD check --no-manual ferrospec_*.tar.gz
! grep -E '^Status:.*(ERROR|WARNING)|^\* checking (R code|Rd|dependencies|S3).*NOTE' ferrospec.Rcheck/00check.log
