#!/bin/sh
# Installs what a Debian machine with Rust lacks.
#   sh tools/setup.sh        everything, for development and the tests
#   sh tools/setup.sh run    only what it takes to install and use the package
set -eu
cd "$(dirname "$0")/.."
PATH="$PATH:$HOME/.cargo/bin"
sh tools/check-rust.sh >/dev/null

packages="r-base-dev r-cran-cli r-cran-ggplot2 r-cran-maldiquant r-cran-matrix"
if [ "${1:-}" != run ]; then
  packages="$packages pandoc qpdf r-cran-knitr r-cran-rmarkdown r-cran-lintr r-cran-roxygen2 r-cran-pkgload
    r-cran-jsonlite r-cran-remotes xz-utils r-cran-testthat r-cran-withr r-cran-codetools
    r-bioc-limma r-cran-caret r-cran-e1071 r-cran-future r-cran-future.batchtools r-cran-glmnet r-cran-kernsmooth
    r-cran-maldiquantforeign r-cran-nnet r-cran-ranger r-cran-statmod r-cran-tibble r-cran-waveslim"
  cargo fmt --version >/dev/null 2>&1 || rustup component add rustfmt
  cargo clippy --version >/dev/null 2>&1 || rustup component add clippy
fi

if ! command -v dpkg-query >/dev/null; then
  echo "This is not Debian. Going on, in the hope that you have the equivalents of:" $packages >&2
  exit 0
fi

missing=""
for package in $packages; do
  [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

echo "Installing:$missing"
as_root=""
[ "$(id -u)" = 0 ] || as_root=sudo
$as_root apt-get update -qq
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing >/dev/null
