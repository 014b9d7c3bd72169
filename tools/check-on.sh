#!/bin/sh
# Checks the last commit on another release of Debian, with that release's R, Rust and R packages. It needs root.
#   sh tools/check-on.sh SUITE         such as "stable" or "testing"
#   sh tools/check-on.sh SUITE setup   only makes the system
# The system is made from this machine's own apt source, and kept in $FERROSPEC_SYSTEMS/SUITE for the next time.
set -eu
cd "$(dirname "$0")/.."
suite=${1:?Name a suite of Debian, such as stable or testing.}
system="${FERROSPEC_SYSTEMS:-/var/tmp/ferrospec-systems}/$suite"
[ "$(id -u)" = 0 ] || { echo "Making and entering another system needs root." >&2; exit 1; }

if [ ! -f "$system/.complete" ]; then
  apt-get update -qq
  command -v debootstrap >/dev/null || apt-get install -y -qq --no-install-recommends debootstrap >/dev/null
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -n 1)
  mkdir -p "$system"
  debootstrap --variant=minbase --include=ca-certificates "$suite" "$system" "$mirror"
  touch "$system/.complete"
fi

# The system reaches the network as this machine does.
cp -L /etc/resolv.conf /etc/hosts "$system/etc/"
cp -L /etc/ssl/certs/ca-certificates.crt "$system/etc/host-certificates.crt"
rm -rf "$system/ferrospec" "$system/check"
git archive --prefix=ferrospec/ HEAD | tar -x -C "$system"

# The mounts are in a namespace of their own, so they end with the command.
inside() {
  unshare --mount sh -ec 'mount -t proc proc "$0/proc"; mount --rbind /dev "$0/dev"; exec chroot "$0" "$@"' "$system" \
    env -i HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin CARGO_TARGET_DIR=/target \
    CARGO_HTTP_CAINFO=/etc/host-certificates.crt sh -ec "cd /ferrospec; $1"
}

inside 'sh tools/setup.sh'
[ "${2:-}" != setup ] || exit 0
inside 'cargo test --quiet --locked --manifest-path src/rust/Cargo.toml --package ferrospec-core'
inside 'mkdir /check; sh tools/check.sh /check fresh'
inside 'echo "Passed with $(R --version | head -n 1) and $(rustc --version)."'
