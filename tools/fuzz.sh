#!/bin/sh
# Usage: sh tools/fuzz.sh [SECONDS [TARGET...]]
#
# Makes the seeds, and fuzzes each target for SECONDS (300). It needs cargo-fuzz, and R with ferrospec and withr. What a
# run learns stays in src/rust/fuzz/corpus for the next, and an input that fails goes to src/rust/fuzz/artifacts.
set -eu
cd "$(dirname "$0")/.."
PATH="$PATH:$HOME/.cargo/bin"
seconds=${1:-300}
[ $# = 0 ] || shift
[ $# != 0 ] || set -- files archives tables models
fuzz=$(pwd)/src/rust/fuzz

rm -rf "$fuzz/seeds"
Rscript tools/fuzz-seeds.R "$fuzz/seeds"
# The target `models` writes its own.
export FERROSPEC_SEEDS="$fuzz/seeds/models"
mkdir -p "$FERROSPEC_SEEDS" "$fuzz/logs"
cd src/rust
cargo fuzz build --sanitizer none

# Archives are unpacked in memory, where the system has a folder there.
scratch=$(mktemp -d /dev/shm/ferrospec.XXXXXX 2>/dev/null || mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM

status=0
for target; do
  log=$fuzz/logs/$target.log
  mkdir -p "$fuzz/corpus/$target"
  if TMPDIR=$scratch cargo fuzz run --sanitizer none "$target" "$fuzz/corpus/$target" "$fuzz/seeds/$target" -- \
    -max_total_time="$seconds" -max_len=4096 -timeout=10 -malloc_limit_mb=512 -entropic_scale_per_exec_time=1 \
    >"$log" 2>&1; then
    echo "$target: $(grep '^#.*DONE' "$log")"
  else
    tail -n 40 "$log"
    echo "$target: FAILED, see $log"
    status=1
  fi
done
exit $status
