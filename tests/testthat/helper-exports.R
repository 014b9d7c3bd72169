# The arguments of a small, valid call of every export. It makes files, so call it in a temporary folder.
valid_calls <- function() {
  calls <- c(maldi_calls(), classify_calls(), peptide_calls(), gridded_calls(), ftir_calls(), lcms_calls())
  calls[order(names(calls))]
}

maldi_calls <- function() {
  sizes <- list(n_per_class = 3, classes = c("a", "b"), points = 1000, mass_range = c(2000, 3000), shared_peaks = 8)
  small <- do.call(simulate_maldi_spectra, c(sizes, seed = 1))
  peaks <- find_peaks(process(small$spectra))
  xy <- build_XY_from_peaks(peaks, small$labels)
  moz <- as.numeric(colnames(xy$X))
  model <- train_classifier(xy$X, xy$Y, kind = "auto", folds = 2, seed = 1)
  calibrated <- train_classifier(xy$X, xy$Y, kind = "rf", folds = 2, seed = 1)
  amounts <- c(1, 2.5, 2, 7, 9, 6.5)
  list(
    simulate_maldi_spectra = sizes,
    SignalProcessing = list(x = small$spectra),
    SignalProcessingUltra = list(x = small$spectra),
    PeakDetection = list(x = small$spectra, labels = small$labels),
    PlotSpectra = list(SpectralData = small$spectra[[1]], Peaks = peaks[[1]]),
    build_XY_from_peaks = list(peaks = peaks, labels = small$labels),
    build_X_from_peaks_fast = list(peaks = peaks, moz = moz),
    PredictFastClass = list(peaks = peaks, mod_peaks = xy$X, Y_mod_peaks = xy$Y),
    PredictLogReg = list(peaks = peaks, model = LogReg(xy$X, moz, xy$Y), moz = moz),
    d_left_join = list(x = data.frame(mz = 1:3), y = data.frame(mz = 2.5, id = "a"), by = "mz"),
    write_spectra = list(x = small$spectra[1], path = "written.csv", overwrite = TRUE),
    read_spectra = list(path = write_spectra(small$spectra, "spectra.mzML")),
    train_classifier = list(x = small$spectra, labels = small$labels, folds = 2, batches = rep(1:2, 3)),
    anonymise = list(model = model),
    set_thresholds = list(model = calibrated, positive = "a", sensitivity = 0.5),
    add_spectra = list(model = model, x = xy$X[c(1, 6), ] + 0.01, labels = c("a", "b")),
    write_report = list(model = model, file = "report.html"),
    assess_classifier = list(model = model, x = xy$X, labels = xy$Y),
    train_regression = list(x = small$spectra, values = amounts, folds = 2, batches = rep(1:2, 3)),
    assess_regression = list(model = train_regression(xy$X, amounts, folds = 2, seed = 1), x = xy$X, values = amounts),
    plot_match = list(model = model, spectrum = xy$X[1, ]),
    check_spectra = list(x = small$spectra),
    feature_table = list(x = small$spectra, steps = "snv"),
    cluster_spectra = list(x = small$spectra),
    build_library = list(x = small$spectra, labels = small$labels),
    search_library = list(library = build_library(xy$X, xy$Y), x = xy$X),
    spectra_to_frames = list(spectra = peaks),
    ftir_table = list(x = small$spectra)
  )
}

classify_calls <- function() {
  data <- planted(1, c(8, 6), columns = 5)
  xy <- list(X = data$x, Y = data$y)
  table <- data.frame(data$x, y = data$y)
  list(
    LogReg = c(xy, list(moz = data$moz, tuneLength = 2)),
    LogReg_rf_fast = c(xy, list(moz = data$moz, num.trees = 5)),
    SelectionVar = c(xy, list(MethodSelection = "sPLSDA", PreProcessing = "scale", NumberCV = 2, Sizes = 2)),
    SelectionVarStat = xy,
    fast_mda = c(xy, ntree = 9),
    fast_cvpvi = c(xy, ntree = 9),
    calculate_distance = list(x = 1:3, y = 3:1, nominal_indices = 3, p_code = 2),
    fast_find_neighbors = list(data = table, nominal_indices = 6, p_code = -3, k = 2),
    fast_generate_synthetic = list(dat = table[1:8, ], k = 2, n = 2, p_code = 2),
    smote_classif = list(formula = y ~ ., data = table),
    class_metrics = list(truth = data$y, predicted = rev(data$y))
  )
}

peptide_calls <- function() {
  small <- simulate_fraction_library(20, 8, seed = 1)
  columns <- list(mass_spec = small$mass_spec, mtoz = 1, charge = 4, ms_inten = 5:12)
  ms <- do.call(msDat, columns)
  ranking <- list(msObj = ms, bioact = small$bioact, lambda = 0.1)
  ranges <- list(time_range = c(0, 99), mass_range = c(0, 1e5), charge_range = c(1, 9), mtoz_diff = 0.1, time_diff = 1)
  list(
    simulate_fraction_library = list(compounds = 9),
    msDat = columns,
    binMS = c(columns, time_peak_reten = 2, ranges),
    filterMS = list(msObj = ms, region = small$region),
    extractMS = list(msObj = ms),
    colnamesMS = list(x = ms),
    rankEN = ranking,
    rank_stability = ranking,
    extract_ranked = list(rankEN_obj = do.call(rankEN, ranking))
  )
}

gridded_calls <- function() {
  table <- data.frame(full_mz = 1:40, a = 2 + sin(1:40), b = 2 + cos(1:40))
  both <- list(dat = table, mass_dat = "full_mz", spectra_cols = c("a", "b"))
  one <- list(dat = table, mass_dat = "full_mz", intensity_dat = "a")
  named <- list(massCol = "full_mz", intenseCol = "a")
  dir.create("tables")
  utils::write.csv(table, "tables/a.csv")
  writeLines("1,+,ESI,ms1,-,profile,1-9,1,5,7", "scan.ascii")
  alike <- c(
    paste0("norm_", c("max", "max_set", "TIC", "rel_TIC", "RMS", "median", "quantile")), "find_max", "find_max_set",
    "frame_to_spectra"
  )
  c(sapply(alike, function(name) both, simplify = FALSE), list(
    simulate_irregular_spectra = list(points = 99),
    norm_custom = c(both, norm_mz = 3), norm_custimp = c(both, norm_mz = 3), norm_stdev = c(both, lower = 1),
    normSpectra = c(both, method = "custom", norm_mz = 3),
    plotSpectra = c(both, lbls = TRUE),
    avgSpectra = both[-2],
    subSpectra = list(dat = table, Blank_Var = "a", Sample = "b", Sub_Sample = "b"),
    smoothSpectrum = c(one, method = "sgolay", p = 2, n = 5),
    baselineCorr = c(one, method = "loess", n = 5),
    peakDet = c(one, method = "cwt", SNR_thresh = 3),
    createSpecDF = list(min_mz = 1, max_mz = 2, res = 0.1),
    mapSpectrum = c(named, list(dat = table, spec_df = table, colName = "b")),
    map_spectra = list(spectra = list(table), min_mz = 1, mass_col = "full_mz", intensity_col = "a"),
    rmveEmpty = list(dat = table),
    readcsvSpec = c(named, spec_file = "tables/a.csv"),
    readcsvDir = c(named, direct = "tables", output = "converted"),
    read_ascii = list(filename = "scan.ascii")
  ))
}

ftir_calls <- function() {
  sizes <- list(patients_per_class = 4, replicates = 1, points = 30)
  data <- do.call(simulate_ftir_spectra, c(sizes, seed = 1))$data
  steps <- list(smooth_choice = 3, smooth_par = 40, bg_choice = 3, bg_par = 1, RBp = 0.001)
  utils::write.csv2(data, "sera.ssv", row.names = FALSE)
  settings <- c(
    "infile_tr <- infile_te <- 'sera.ssv'; yvariables <- 'class'",
    "spectra <- average_spectra <- imp_and_all_spectra <- avg_and_gini <- FALSE"
  )
  writeLines(settings, "input.R")
  list(
    simulate_ftir_spectra = sizes,
    prffect_preprocess = c(list(x = data), steps),
    prffect_split = list(data = data, yvariable = "class"),
    prffect = c(list(train = data, test = data, yvariables = "class", ntree = 5), steps),
    prffect_grid = list(),
    prffect_search = list(data = data, yvariable = "class", grid = as.data.frame(steps), splits = 2, ntree = 5),
    prffect_run = list(config = "input.R", output_dir = "results")
  )
}

lcms_calls <- function() {
  sizes <- list(compounds = 5, scans = 200, noise_points = 1)
  file <- write_spectra(do.call(simulate_lcms_runs, c(sizes, seed = 1))$runs[[1]], "run.mzML")
  profile <- proc.cdf(file)
  dir.create("runs", showWarnings = FALSE)
  file.copy(file, file.path("runs", c("a.mzML", "b.mzML")))
  of_folder <- list(folder = "runs", file.pattern = "mzML", align.mz.tol = 1e-5, align.chr.tol = 10)
  study <- suppressWarnings(do.call(cdf.to.ftr, of_folder))
  with_gap <- `[<-`(study$aligned.ftrs, 1, 5, 0)
  features <- prof.to.features(profile)
  list(
    simulate_lcms_runs = sizes,
    proc.cdf = list(filename = file),
    prof.to.features = list(a = profile),
    plot_eic = list(a = profile, mz = 500, features = features),
    align_features = list(features = list(features, features)),
    adjust.time = list(features = list(features, features), mz.tol = 1e-5, chr.tol = 10),
    feature.align = list(features = list(features, features), mz.tol = 1e-5, chr.tol = 10),
    recover.weaker = list(
      filename = file, loc = 1, aligned.ftrs = with_gap, pk.times = study$pk.times, align.mz.tol = 1e-5,
      align.chr.tol = 10, this.f1 = features, this.f2 = features
    ),
    cdf.to.ftr = of_folder,
    study_areas = list(study = study),
    plot_drift = list(study = study),
    plot_peak = list(study = study, row = 1)
  )
}

# The same for the methods that compute or draw. Their first argument has chosen them, and so is of the right class.
method_calls <- function(calls) {
  result_of <- function(name, ...) {
    suppressMessages(suppressWarnings(do.call(name, utils::modifyList(calls[[name]], list(...)))))
  }
  x <- calls$LogReg$X
  model <- result_of("LogReg")$train_mod
  confusion <- result_of("LogReg_rf_fast")$Confusion.Matrix
  selection <- withr::with_seed(1, result_of("SelectionVar", MethodSelection = "RFERF"))
  classifier <- train_classifier(x, calls$LogReg$Y, kind = "auto", folds = 2, seed = 1, batches = rep(1:2, 7))
  regression <- train_regression(x, x[, 1], kind = "pls", folds = 2, seed = 1, batches = rep(1:2, 7))
  list(
    predict.ferrospec_classifier = list(object = classifier, newdata = x, groups = rep(1:7, 2)),
    plot.ferrospec_classifier = list(x = classifier),
    predict.ferrospec_panel = list(object = new_panel(list(first = classifier)), newdata = x, groups = rep(1:7, 2)),
    plot.ferrospec_panel = list(x = new_panel(list(first = classifier))),
    plot.ferrospec_assessment = list(x = result_of("assess_classifier")),
    plot.ferrospec_check = list(x = result_of("check_spectra")),
    plot.ferrospec_clusters = list(x = result_of("cluster_spectra")),
    predict.ferrospec_library = list(object = build_library(x, calls$LogReg$Y), newdata = x, groups = rep(1:7, 2)),
    plot.ferrospec_library = list(x = calls$search_library$library),
    predict.ferrospec_regression = list(object = regression, newdata = x, groups = rep(1:7, 2)),
    coef.ferrospec_regression = list(object = regression),
    plot.ferrospec_regression = list(x = regression),
    plot.ferrospec_regression_assessment = list(x = result_of("assess_regression")),
    predict.ferrospec_model = list(object = model, newdata = x),
    plot.ferrospec_model = list(x = model),
    varImp.ferrospec_model = list(object = model),
    confusionMatrix.ferrospec_model = list(data = model),
    as.matrix.ferrospec_confusion = list(x = confusion),
    varImp.ferrospec_rfe = list(object = selection$result),
    plot.ferrospec_rfe = list(x = selection$result),
    plot.ferrospec_selection = list(x = selection),
    predict.prffect = list(object = withr::with_seed(1, result_of("prffect")), newdata = calls$prffect$test),
    plot.prffect = list(x = withr::with_seed(1, result_of("prffect"))),
    plot.rankEN = list(x = result_of("rankEN"))
  )
}

# The numbers and text in a result, without the environments of its plots.
plain_result <- function(name, calls) {
  strip <- function(x) {
    if (inherits(x, "ggplot")) x$data else if (is.list(x) && !is.data.frame(x)) lapply(unclass(x), strip) else x
  }
  f <- utils::getFromNamespace(name, "ferrospec")
  strip(withr::with_seed(1, suppressMessages(suppressWarnings(do.call(f, calls[[name]])))))
}
