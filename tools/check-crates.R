# Fails if a crate in the lock file needs a later Rust than DESCRIPTION states, or if the package's own crates state
# another. clippy holds their use of the standard library to that version.

stated <- numeric_version(sub(".*rustc \\(>= ([0-9.]+)\\).*", "\\1", read.dcf("DESCRIPTION", "SystemRequirements")))
arguments <- c("metadata", "--quiet", "--locked", "--format-version=1", "--manifest-path=src/rust/Cargo.toml")
crates <- jsonlite::fromJSON(system2("cargo", arguments, stdout = TRUE))$packages
needed <- numeric_version(ifelse(is.na(crates$rust_version), "1.0", crates$rust_version))
is_own <- is.na(crates$source)

is_wrong <- ifelse(is_own, needed != stated, needed > stated)
writeLines(sprintf("%s %s needs Rust %s.", crates$name, crates$version, as.character(needed))[is_wrong])
cat(sum(!is_wrong), "of", nrow(crates), "crates agree with Rust", format(stated), "in DESCRIPTION.\n")
quit(status = any(is_wrong))
