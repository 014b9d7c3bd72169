# The representation of infrared, Raman and other continuous spectra: their
# values on the axis of the training spectra.

axis_representation <- function() {
  dense_representation(
    learn = function(rows, strata, steps, report) {
      axes <- record_batch(rows$records, "curve")$mass
      list(bins = rust_common_axis(axes, rows$range))
    },
    samples = function(rows, blueprint) {
      if (!is.null(rows$x)) return(rows$x)
      rust_curve_table(record_batch(rows$records, "curve"), blueprint$bins)
    },
    describe = function(fitted) {
      points <- describe_bins(fitted$blueprint$bins, "point")
      paste(c(points, axis_unit(fitted)), collapse = " ")
    }
  )
}

# Every unit that is known has been converted to one of these.
axis_unit <- function(fitted) {
  if (is.null(fitted[["unit"]])) return(NULL)
  if (identical(fitted$reduction$axis, "nanometres")) "nm" else "1/cm"
}
