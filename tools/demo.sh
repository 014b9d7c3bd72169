#!/bin/sh
# Installs what is missing and the package, and then runs tools/demo.R, on a folder and a sheet if they are named.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
sh "$root/tools/setup.sh" run

library=$(Rscript -e 'cat(if (file.access(.libPaths()[[1]], 2) == 0) .libPaths()[[1]] else path.expand(Sys.getenv("R_LIBS_USER")))')
mkdir -p "$library"
echo "Installing ferrospec into $library. The first build takes a few minutes."
log=$(R CMD INSTALL --library="$library" "$root" 2>&1) || { echo "$log" >&2; exit 1; }
Rscript "$root/tools/demo.R" "$@"
