#!/bin/sh
# Checks the last commit on another release of Debian, with that release's R, Rust and R packages. It needs root.
#   sh tools/check-on.sh SUITE           the core's tests and R CMD check, on a suite such as "stable" or "testing"
#   sh tools/check-on.sh SUITE cran      R CMD check --as-cran, on the tarball that tools/release.sh has built
#   sh tools/check-on.sh SUITE windows   the core's tests, built for Windows and run by Wine
#   sh tools/check-on.sh SUITE aarch64   the core's tests, built for 64-bit ARM and run by QEMU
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
# A mirror's copy of testing expires within a week. An older one serves for a check, and its signatures still count.
echo 'Acquire::Check-Valid-Until "false";' >"$system/etc/apt/apt.conf.d/snapshot"
rm -rf "$system/ferrospec" "$system/check"
git archive --prefix=ferrospec/ HEAD | tar -x -C "$system"

# The mounts are in a namespace of their own, so they end with the command. The tests send interrupts, which a job in the
# background would ignore.
inside() {
  unshare --mount sh -ec 'mount -t proc proc "$0/proc"; mount --rbind /dev "$0/dev"; exec chroot "$0" "$@"' "$system" \
    env --default-signal=INT -i HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin CARGO_TARGET_DIR=/target \
    CARGO_HTTP_CAINFO=/etc/host-certificates.crt sh -ec "cd /ferrospec; $1"
}

install="DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends >/dev/null"
test_core="cargo test --quiet --locked --manifest-path src/rust/Cargo.toml --package ferrospec-core"

# test_for TARGET LINKER RUNNER
test_for() {
  inside "$test_core --target $1 --config 'target.$1.linker=\"$2\"' --config 'target.$1.runner=\"$3\"'"
}

inside 'sh tools/setup.sh'
case ${2:-check} in
  check)
    inside "$test_core"
    inside 'mkdir /check; sh tools/check.sh /check fresh'
    ;;
  cran)
    cp ferrospec_*.tar.gz "$system/ferrospec"
    inside 'sh tools/check-cran.sh ferrospec_*.tar.gz'
    ;;
  windows)
    # Debian has no standard library for Windows, so it is built from its source, and with it the two start-up files.
    inside "$install rust-src gcc-mingw-w64-x86-64 wine wine64"
    inside 'mkdir -p /usr/lib/rustlib/x86_64-pc-windows-gnu/lib; for name in rsbegin rsend; do
      RUSTC_BOOTSTRAP=1 rustc --target x86_64-pc-windows-gnu --emit obj -O \
        -o /usr/lib/rustlib/x86_64-pc-windows-gnu/lib/$name.o /usr/lib/rustlib/src/rust/library/rtstartup/$name.rs
    done'
    test_core="RUSTC_BOOTSTRAP=1 $test_core -Zbuild-std"
    test_for x86_64-pc-windows-gnu x86_64-w64-mingw32-gcc wine
    ;;
  aarch64)
    inside "dpkg --add-architecture arm64; apt-get update -qq"
    inside "$install libstd-rust-dev:arm64 gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user"
    test_for aarch64-unknown-linux-gnu aarch64-linux-gnu-gcc qemu-aarch64
    ;;
  *)
    echo "$2 is none of check, cran, windows and aarch64." >&2
    exit 1
    ;;
esac
inside 'echo "Passed with $(R --version | head -n 1) and $(rustc --version)."'
