# Packs the Rust crates into src/rust/vendor.tar.xz, and credits them in inst/AUTHORS. tools/release.sh runs this in a
# copy of the package.

platforms <- c(
  "x86_64-unknown-linux-gnu", "aarch64-unknown-linux-gnu", "x86_64-apple-darwin", "aarch64-apple-darwin",
  "x86_64-pc-windows-gnu"
)

cargo <- function(...) {
  output <- system2("cargo", shQuote(c(..., "--locked", "--quiet")), stdout = TRUE)
  if (!is.null(attr(output, "status"))) stop("cargo failed.")
  output
}

setwd("src/rust")
invisible(cargo("vendor", "--respect-source-config", "--versioned-dirs", "vendor"))
tree <- cargo("tree", "--prefix=none", "--edges=normal,build", paste0("--target=", platforms))
used <- sub("^(\\S+) v(\\S+).*", "\\1-\\2", tree)
packages <- jsonlite::fromJSON(cargo("metadata", "--format-version=1"))$packages
packages <- packages[!is.na(packages$source), ]
packages$folder <- paste(packages$name, packages$version, sep = "-")

# cargo wants the manifest of every crate in the lock file, also of those that no platform builds.
for (folder in packages$folder) {
  in_crate <- function(...) file.path("vendor", folder, ...)
  if (folder %in% used) {
    unlink(
      in_crate(c("tests", "benches", "examples", "fuzz", ".github", "Cargo.lock", "CHANGELOG.md")), recursive = TRUE
    )
  } else {
    unlink(
      in_crate(setdiff(dir(in_crate(), all.files = TRUE, no.. = TRUE), c("Cargo.toml", ".cargo-checksum.json"))),
      recursive = TRUE
    )
    dir.create(in_crate("src"))
    file.create(in_crate("src", "lib.rs"))
  }
  checksum <- jsonlite::fromJSON(in_crate(".cargo-checksum.json"))$package
  writeLines(sprintf("{\"files\": {}, \"package\": \"%s\"}", checksum), in_crate(".cargo-checksum.json"))
}
if (system2("tar", c("-cJf", "vendor.tar.xz", "--format=ustar", "vendor"), env = "XZ_OPT=-9") != 0) stop("tar failed.")
unlink("vendor", recursive = TRUE)

packages <- packages[packages$folder %in% used, ]
authors <- vapply(packages$authors, function(names) toString(sub(" *<.*", "", names)), character(1))
authors[!nzchar(authors)] <- paste("the authors of", packages$name[!nzchar(authors)])
writeLines(
  c(
    "ferrospec includes these Rust crates, in src/rust/vendor.tar.xz. The copyright of each lies with its authors, and",
    "its licence is in its folder there.", "",
    sprintf("%s %s (%s): %s", packages$name, packages$version, packages$license, authors)
  ),
  "../../inst/AUTHORS"
)
write(
  "Copyright: The included Rust crates belong to their authors; see file AUTHORS.", "../../DESCRIPTION", append = TRUE
)
