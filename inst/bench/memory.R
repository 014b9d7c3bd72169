# The time and the peak memory of large jobs, each in a new process, on Linux:
#   Rscript inst/bench/memory.R           every job
#   Rscript inst/bench/memory.R lcms      those whose name matches

here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
measure <- source(file.path(here, "measure.R"))$value
opus_folder <- source(file.path(here, "opus.R"))$value
library(ferrospec)

# `input` is prepared here, untimed, and sent to the process.
job <- function(name, input, work) {
  if (grepl(paste(commandArgs(trailingOnly = TRUE), collapse = "|"), name)) measure(name, work, input)
}

as_file <- function(spectra) write_spectra(spectra, tempfile(fileext = ".mzML"))

job("lcms: 20 million points", {
  as_file(simulate_lcms_runs(compounds = 2e5, scans = 2000, noise_points = 5700, seed = 1)$runs[[1]])
}, function(path) paste(nrow(prof.to.features(proc.cdf(path))), "features"))

for (count in c(20, 200)) {
  job(paste("lcms: a study of", count, "runs"), {
    folder <- tempfile()
    dir.create(folder)
    runs <- simulate_lcms_runs(count, compounds = 1500, noise_points = 40, seed = 1)$runs
    Map(write_spectra, runs, file.path(folder, paste0(names(runs), ".mzML")))
    folder
  }, function(folder) paste(nrow(suppressMessages(cdf.to.ftr(folder, "mzML$"))$final.ftrs), "rows"))
}

job("readers: a large mzML file", {
  as_file(simulate_maldi_spectra(1100, points = 25000, seed = 1)$spectra)
}, function(path) {
  sprintf("%.0f MB from %.0f MB", 16 * sum(lengths(read_spectra(path))) / 1e6, file.size(path) / 1e6)
})

job("readers: 10,000 OPUS files", opus_folder(10000), function(folder) {
  sprintf("%.0f MB of points", 16 * sum(lengths(read_spectra(folder))) / 1e6)
})

job("readers: one line of 100 MB", {
  path <- tempfile(fileext = ".ascii")
  points <- sprintf("%.5f,%.3f", 100 + 1:5e6 / 1e4, 1e4 + 1:5e6 / 1e3)
  cat("1,+,ESI,ms1,-,profile,1-9,5000000", points, sep = ",", file = path)
  path
}, function(path) paste(length(read_spectra(path)[[1]]), "points"))

# Normal noise in two classes, which differ in the first 20 columns.
wide_table <- function(method) {
  set.seed(1)
  y <- factor(rep(c("a", "b"), 1000))
  x <- matrix(stats::rnorm(2000 * 5000), 2000, dimnames = list(NULL, 2000 + 1:5000))
  x[y == "b", 1:20] <- x[y == "b", 1:20] + 1
  list(x = x, y = y, method = method)
}

for (kind in c("xgb", "nnet")) {
  job(paste("wide: 2,000 by 5,000,", kind), wide_table(kind), function(table) {
    smaller_search <- if (table$method == "nnet") list(repeats = 1, tuneLength = 3)
    fit <- do.call(LogReg, c(list(table$x, colnames(table$x), table$y, kind = table$method), smaller_search))
    sprintf("accuracy %.3f", fit$stats_global$Mean[[1]])
  })
}

# No tree is kept, so VSURF's memory does not depend on their number, which is a tenth of the default here.
for (method in c("boruta", "VSURF")) {
  job(paste("wide: 2,000 by 5,000,", method), wide_table(method), function(table) {
    set.seed(1)
    selected <- suppressMessages(SelectionVar(table$x, table$y, table$method, Ntree = 100))$sel_moz
    paste(length(selected), "selected, of which", sum(selected %in% 2001:2020), "differ")
  })
}

job("classifier: 500 classes of 6", {
  simulate_maldi_spectra(6, sprintf("c%03d", 1:500), 20000, markers_per_class = 5, seed = 1)
}, function(x) {
  sprintf("accuracy %.3f", train_classifier(x$spectra, x$labels, kind = "auto", seed = 1)$validation$accuracy)
})

job("peptides: 500 steps of 30,000", simulate_fraction_library(15000, 10, seed = 1), function(x) {
  paste(length(rankEN(msDat(x$mass_spec, 1, 4, 5:14), x$bioact, lambda = 0.001, max_steps = 500)$mtoz), "ranked")
})
