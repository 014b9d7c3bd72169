# The same spectrum under two names. A signature of a few numbers tells it; each
# spectrum has a column of them.

signature_length <- 8

record_signatures <- function(records) {
  vapply(records, `[[`, numeric(signature_length), "signature", USE.NAMES = FALSE)
}

# The `groups`, with those that hold copies of one spectrum joined under the
# name of the first.
join_copies <- function(groups, signatures, names) {
  first <- rust_first_copies(signatures) + 1L
  copies <- which(groups != groups[first])
  if (!length(copies)) return(groups)

  shown <- utils::head(copies, 3)
  pairs <- paste(
    encodeString(names[shown], quote = "\""), "of",
    encodeString(names[first[shown]], quote = "\"")
  )
  warn(
    count_of(length(copies), "spectrum is a copy", "spectra are copies"),
    " of another that is not in the same group, such as ", toString(pairs), ". ",
    "Their groups are joined, so that no spectrum is predicted from its copy."
  )
  groups[rust_joined_groups(match(groups, groups) - 1L, first - 1L) + 1L]
}

# How many of the `new` spectra are copies of `known` ones.
count_copies <- function(new, known) {
  if (!identical(nrow(known), nrow(new))) return(0)

  first <- rust_first_copies(cbind(known, new))
  sum(utils::tail(first, ncol(new)) < ncol(known))
}
