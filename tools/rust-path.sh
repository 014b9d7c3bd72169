# Adds rustup's folder to the PATH, which RStudio may have started without. On Windows R's HOME is not the user's.
PATH="$PATH:$HOME/.cargo/bin"
if [ -n "${USERPROFILE:-}" ] && command -v cygpath >/dev/null; then
  PATH="$PATH:$(cygpath -u "$USERPROFILE")/.cargo/bin"
fi
