# No argument is ignored in silence: some other valid value changes what a user can observe, or draws a note.
skip_on_cran()
withr::local_dir(withr::local_tempdir())
exports <- valid_calls()
calls <- c(exports, method_calls(exports))

# In both tables a row is for "function argument", or for every "argument" of that name.
threads <- "Results are the same on any number of threads."
without_effect <- list(
  ncores = threads,
  nthreads = threads,
  n_workers = threads,
  n.nodes = threads,
  min_parallel_n = threads,
  folds_parallel = threads,
  chunk_size = "It only limits how much is held at a time.",
  "write_spectra overwrite" = "It only decides whether a file that exists is refused.",
  "varImp.ferrospec_model useModel" = "It is caret's argument, and all but TRUE is refused."
)

# The values to try, or else those that are derived, in a call with the further arguments in `...`.
trying <- function(.values = NULL, ...) list(values = .values, context = list(...))

# Two ions of nearly the same m/z, of which the stronger elutes in two rough peaks that overlap.
write_crowded_run <- function(path, height) {
  scan_at <- function(time) {
    shape <- stats::dnorm(time, 80, 6) + 0.6 * stats::dnorm(time, 102, 6)
    intensity <- c(height * shape * (1 + 0.2 * sin(time^2)), 300 * stats::dnorm(time, 90, 15))
    peak_list(c(500, 500.007) + 5e-4 * sin(time), intensity, retentionTime = time, msLevel = 1)
  }
  write_spectra(lapply(1:200, scan_at), path)
}

for (folder in c("other_runs", "other_tables", "gaps")) dir.create(folder)
crowded <- write_crowded_run("other_run.mzML", 1e6)
file.copy(crowded, c("other_runs/a.mzML", "other_runs/b.mzML", "gaps/a.mzML"))
write_crowded_run("gaps/b.mzML", 1e4)
with_gaps <- function(values = NULL) trying(values, folder = "gaps", baseline.correct = 2000, min.exp = 1)
gap <- cbind(mz = 500, time = 82, mz.min = 500, mz.max = 500, a = 0, b = 1)
in_gap <- function(values = NULL) trying(values, filename = crowded, aligned.ftrs = gap, pk.times = gap)

writeLines("1,+,ESI,ms1,-,profile,1-9,1,6,8", "other_scan.ascii")
utils::write.csv(distorted(calls$find_max$dat), "other_tables/a.csv")
writeLines(c(readLines("input.R"), "bg_choice <- 1"), "other_input.R")

features <- calls$plot_eic$features
shifted <- list(features, features + rep(c(1e-4, 3, 0, 0, 0), each = nrow(features)))
later <- features + rep(c(0, 3, 0, 0, 0), each = nrow(features))
peaks <- calls$PredictFastClass$peaks
moz <- calls$PredictLogReg$moz
stray_peak <- list(peak_list(moz[[1]] - 9))
sheet <- function(values) data.frame(name = paste0("spectrum_", 1:6), first = values, second = rev(values))
named_rows <- `rownames<-`(calls$assess_classifier$x, paste0("spectrum_", 1:6))
with_sites <- cbind(site = c("x", "y"), calls$prffect$train)
by_site <- prffect(with_sites, with_sites, c("class", "site"), ntree = 5, seed = 1)
planar <- data.frame(mz = 1:3, time = 1:3)
raw_sera <- lapply(sera, MALDIquant::trim, c(1000, 3000))
two_classes <- sheet(rep(c("a", "b"), each = 3))
noise <- planted(2, c(8, 6), columns = 12, markers = 0)
elimination <- withr::with_seed(1, SelectionVar(noise$x, noise$y, "RFERF", NumberCV = 2, Sizes = 2:4))
bumps <- data.frame(full_mz = 1:300, a = 1 + sin(1:300 / 3)^2 + 90 * stats::dnorm(1:300, 150, 4))

# Results that refuse to be distorted have others to stand in for them.
swapped <- train_classifier(named_rows, two_classes$second, kind = "auto", folds = 2, seed = 1)
other_objects <- list(
  swapped,
  check_spectra(named_rows),
  quietly(cluster_spectra(named_rows)),
  quietly(build_library(named_rows, rep(1:3, 2))),
  quietly(build_library(noise$x[, 1:5], noise$y)),
  new_panel(list(other = train_classifier(noise$x[, 1:5], noise$y, kind = "auto", folds = 2, seed = 1))),
  train_classifier(named_rows, two_classes$second, kind = "rf", folds = 2, seed = 1),
  assess_classifier(swapped, named_rows, two_classes$first),
  train_classifier(noise$x[, 1:5], noise$y, kind = "auto", folds = 2, seed = 1),
  train_regression(noise$x[, 1:5], noise$x[, 2], kind = "pls", folds = 2, seed = 1),
  train_regression(named_rows, 1:6 + 0.5, folds = 2, seed = 1),
  elimination,
  calls$extractMS$msObj[, 1:4],
  prffect(with_sites, with_sites, "site", ntree = 5, seed = 1)
)

alternatives <- list(
  label_column = trying(list("second"), x = named_rows, labels = two_classes, label_column = "first"),
  value_column = trying(list("second"), x = named_rows, values = sheet(1:6 + 0.5), value_column = "first"),
  "assess_classifier groups" = trying(list(c(1, 1, 2, 3, 3, 4))),
  "check_spectra groups" = trying(list(rep(1:3, 2))),
  "cluster_spectra groups" = trying(list(rep(1:3, each = 2))),
  "cluster_spectra k" = trying(list(5)),
  "build_library groups" = trying(list(rep(1:3, each = 2))),
  "build_library parents" = trying(list(rep("one", 6))),
  "feature_table steps" = trying(list("total")),
  "feature_table like" = trying(list(feature_table(calls$feature_table$x, "msc"))),
  "add_spectra groups" = trying(list(c(8, 8))),
  "set_thresholds accuracy" = trying(list(0.6), positive = NULL, sensitivity = NULL, accuracy = 0.5),
  "assess_regression groups" = trying(list(c(1, 1, 2, 3, 3, 4))),
  "train_classifier preprocessing" = trying(list(list(transformIntensity_method = "log"))),
  "train_classifier peaks" = trying(list(list(SNRdetection = 5))),

  referenceSpectra = trying(peaks[1]),
  binPeaks_method = trying(x = raw_sera, alignSpectra_halfWs = 2, alignSpectra_SN = 1),
  AlignMethod = trying(x = raw_sera, labels = 1:4, Tolerance = 0.05),
  toleranceStep = trying(peaks = stray_peak),
  max_bumps = trying(peaks = stray_peak),
  bump_if_empty = trying(peaks = stray_peak),
  "PredictFastClass moz" = trying(list(moz[1:3])),
  "PredictLogReg moz" = trying(list(c(moz, 9000)), peaks = list(peak_list(c(moz[[1]] - 9, 9000)))),
  "PredictLogReg Reference" = trying(list(calls$PeakDetection$labels)),
  "PlotSpectra absx" = trying(list(c(2200, 2400))),
  "d_left_join by" = trying(list("time"), x = planar, y = planar + 0.6 * 1:0),
  "d_left_join method" = trying(x = planar, y = planar + 0.6, by = c("mz", "time")),

  "calculate_distance p_code" = trying(y = c(3, 5, 1)),
  "fast_generate_synthetic k" = trying(n = 20),
  "fast_generate_synthetic p_code" = trying(n = 20),
  "varImp.ferrospec_rfe drop" = trying(object = elimination$result),
  "fast_find_neighbors nominal_indices" = trying(list(5:6)),
  "smote_classif formula" = trying(list(y ~ X1001 + X1002)),
  "smote_classif strategy" = trying(perc = 50),
  "SelectionVar NumberCV" = trying(MethodSelection = "cvp", Ntree = 9),

  "binMS mass" = trying(list(rep(c(1, 2e5), length.out = nrow(calls$binMS$mass_spec)))),
  region_ms = trying(list(2:7), region_ms = 1:6, region_bio = 1:6),
  region_bio = trying(list(2:7), region_ms = 1:6, region_bio = 1:6),

  spectra_cols = trying(list("a", "b", c("b", "a"), c("a", "full_mz"))),
  mass_dat = trying(list("other_mz"), dat = cbind(calls$find_max$dat, other_mz = 1:40 + 2)),
  "peakDet intensity_dat" = trying(list("b"), SNR_thresh = 0),
  "peakDet method" = trying(n = 5),
  "peakDet scales" = trying(list(1:3, c(30, 40, 50)), dat = bumps, SNR_thresh = 0.5),
  "createSpecDF dig" = trying(res = 0.125),
  "map_spectra thresh" = trying(min_mz = 1.2, res = 1),
  "mapSpectrum dig" = trying(dat = data.frame(full_mz = 1.2, a = 9)),
  "mapSpectrum thresh" = trying(dat = data.frame(full_mz = 1.2, a = 9)),
  "rmveEmpty mass" = trying(list("a"), dat = data.frame(full_mz = 1:2, a = 0:1)),
  "readcsvSpec spec_file" = trying(list("other_tables/a.csv")),
  "read_spectra path" = trying(list(crowded)),
  "write_spectra format" = trying(list("mzML"), path = "written", format = "csv"),

  smooth_choice = trying(smooth_choice = 1, smooth_par = 4),
  min_wavenumber = trying(list(1200)),
  max_wavenumber = trying(list(1500)),
  legacy = trying(bg_choice = 1),
  "prffect_run legacy" = trying(config = "other_input.R"),
  "prffect_search legacy" = trying(grid = data.frame(bg_choice = 1:2)),
  "prffect_preprocess wavenumbers" = trying(list(1:30), x = matrix(sin(1:60), 2), wavenumbers = 31:60),
  "predict.prffect yvariable" = trying(object = by_site),
  "plot.prffect yvariable" = trying(x = by_site),

  "align_features mz_tol" = trying(features = shifted),
  "align_features time_tol" = trying(features = shifted, max_drift = 0),
  "align_features max_drift" = trying(features = shifted),
  "align_features min_runs" = trying(features = list(features, features[-1, ])),
  "feature.align max.align.mz.diff" = trying(features = shifted),
  "cdf.to.ftr file.pattern" = trying(list("a[.]"), pre.process = TRUE),
  "cdf.to.ftr subs" = trying(list(2:1)),
  "cdf.to.ftr folder" = trying(list("other_runs")),
  "cdf.to.ftr BIC.factor" = trying(folder = "other_runs", min.bw = 2, max.bw = 30),
  "cdf.to.ftr min.bw" = trying(list(1, 50), folder = "other_runs", max.bw = 60),
  "cdf.to.ftr intensity.weighted" = trying(folder = "other_runs"),
  "cdf.to.ftr recover.min.count" = with_gaps(),
  recover.mz.range = with_gaps(),
  recover.chr.range = with_gaps(),
  "plot_peak folder" = trying(list("other_runs")),
  "proc.cdf intensity.weighted" = trying(filename = crowded),
  "prof.to.features BIC.factor" = trying(a = proc.cdf(crowded), min.bw = 2, max.bw = 30),
  "prof.to.features min.bw" = trying(list(1, 50), a = proc.cdf(crowded), max.bw = 60),
  "recover.weaker min.bw" = in_gap(list(1, 50)),
  "recover.weaker bandwidth" = in_gap(),
  "recover.weaker chr.range" = in_gap(),
  "recover.weaker intensity.weighted" = in_gap(),
  "recover.weaker this.f1" = trying(list(later)),
  "recover.weaker this.f2" = trying(list(later))
)

# The row of a table for one function's argument, or else for every argument of that name.
entry_of <- function(table, name, argument) {
  c(table[intersect(c(paste(name, argument), argument), names(table))], list(NULL))[[1]]
}

ignored_arguments <- function(name, arguments) {
  as_given <- steady_effects(name, arguments)
  is_heeded <- function(argument) {
    usual <- as_given
    if (!is.null(entry_of(without_effect, name, argument))) return(TRUE)
    other <- entry_of(alternatives, name, argument)
    if (length(other$context)) {
      arguments[names(other$context)] <- other$context
      usual <- steady_effects(name, arguments)
    }
    values <- if (is.null(other$values)) derived_values(name, arguments, argument, other_objects) else other$values
    has_evidence(name, arguments, argument, values, usual)
  }
  Filter(Negate(is_heeded), setdiff(names(formals(name)), "..."))
}

for (name in names(calls)) {
  test_that(paste0("every argument of ", name, "() has an effect, or draws a note"), {
    expect_identical(ignored_arguments(name, calls[[name]]), character())
  })
}

test_that("an ignored argument is found, even if it is checked or repeated in the result", {
  careless <- function(x, checked = 1, repeated = TRUE, method = "a") {
    check_number(checked, max = 1)
    list(x, check_choice(method, c("a", "b")), settings = repeated)
  }
  withr::local_environment(list2env(list(careless = careless)), name = "careless")
  expect_identical(ignored_arguments("careless", list(x = 1)), c("checked", "repeated"))
})

test_that("the tables name only arguments that exist", {
  pairs <- unlist(lapply(names(calls), function(name) paste(name, names(formals(name)))))
  expect_identical(setdiff(c(names(alternatives), names(without_effect)), c(pairs, sub(".* ", "", pairs))), character())
})
