#!/bin/sh
# Installs what a Debian machine lacks, Rust included where Debian's is recent enough.
#   sh tools/setup.sh        everything, for development and the tests
#   sh tools/setup.sh run    only what it takes to install and use the package
set -eu
cd "$(dirname "$0")/.."
PATH="$PATH:$HOME/.cargo/bin"

packages="r-base-dev r-cran-cli r-cran-ggplot2 r-cran-maldiquant r-cran-matrix"
if [ "${1:-}" != run ]; then
  packages="$packages pandoc qpdf r-cran-knitr r-cran-rmarkdown r-cran-lintr r-cran-roxygen2 r-cran-pkgload
    r-cran-jsonlite r-cran-remotes xz-utils devscripts r-cran-testthat r-cran-withr r-cran-codetools
    r-bioc-limma r-cran-caret r-cran-e1071 r-cran-future r-cran-future.batchtools r-cran-glmnet r-cran-kernsmooth
    r-cran-maldiquantforeign r-cran-nnet r-cran-pls r-cran-ranger r-cran-statmod r-cran-tibble r-cran-waveslim"
fi

if ! command -v dpkg-query >/dev/null; then
  echo "This is not Debian. Going on, in the hope that you have the equivalents of:" $packages >&2
  exec sh tools/check-rust.sh >/dev/null
fi

as_root=""
[ "$(id -u)" = 0 ] || as_root=sudo
has_lists=no

update_lists() {
  [ "$has_lists" = yes ] || $as_root apt-get update -qq
  has_lists=yes
}

install_missing() {
  missing=""
  for package in "$@"; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing="$missing $package"
  done
  [ -n "$missing" ] || return 0
  echo "Installing:$missing"
  update_lists
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing >/dev/null
}

if ! command -v cargo >/dev/null; then
  update_lists
  needed=$(sed -n 's/^SystemRequirements:.*rustc (>= \([0-9.]*\)).*/\1/p' DESCRIPTION)
  offered=$(LC_ALL=C apt-cache policy rustc | sed -n 's/^ *Candidate: \([0-9]\)/\1/p')
  if dpkg --compare-versions "${offered:-0}" ge "$needed"; then install_missing cargo rustc ca-certificates; fi
fi
sh tools/check-rust.sh >/dev/null

if [ "${1:-}" != run ] && ! { cargo fmt --version && cargo clippy --version; } >/dev/null 2>&1; then
  if command -v rustup >/dev/null; then rustup component add rustfmt clippy; else install_missing rustfmt rust-clippy; fi
fi
install_missing $packages
