# Simulated sera: 120 spectra of 570 points, in four classes. The original script is not in Debian.

infrared <- function() {
  simulated <- simulate_ftir_spectra(
    15,
    letters[1:4],
    replicates = 2,
    points = 570,
    seed = 1
  )
  simulated$data
}

split_infrared <- function() {
  prffect_split(infrared(), "class", "patient", seed = 1)
}

workload("ftir: one diagnosis", split_infrared(), function(x) {
  prffect(
    x$train,
    x$test,
    "class",
    "patient",
    smooth_choice = 1,
    norm_choice = 2,
    bg_choice = 1
  )
})
workload("ftir: 60 rows x 4 splits", infrared(), function(x) {
  grid <- prffect_grid(0.01)[1201:1260, ]
  prffect_search(x, "class", "patient", grid, splits = 4)
})
