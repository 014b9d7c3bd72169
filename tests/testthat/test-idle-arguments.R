# Arguments that other arguments leave without effect.
withr::local_dir(withr::local_tempdir())
calls <- valid_calls()
reference <- calls$PlotSpectra$Peaks

# The arguments that the notes of a call name.
noted <- function(.name, ...) {
  arguments <- replace(calls[[.name]], ...names(), list(...))
  notes <- grep("^Not used", effects_of(.name, arguments, on_error = stop)$message, value = TRUE)
  as.character(unlist(strsplit(gsub("^.*: |`|[.]\n$", "", notes), ", ")))
}

# Each of the `idle` arguments is named once, and changes nothing else.
expect_idle <- function(.name, idle, ...) {
  arguments <- replace(calls[[.name]], ...names(), list(...))
  testthat::expect_identical(sort(do.call(noted, c(list(.name, ...), idle))), sort(names(idle)))
  with_idle <- effects_of(.name, replace(arguments, names(idle), idle), on_error = stop)
  without <- effects_of(.name, arguments[setdiff(names(arguments), names(idle))], on_error = stop)
  testthat::expect_identical(with_idle[c("value", "warning")], without[c("value", "warning")])
}

test_that("a call that gives no idle argument draws no note", {
  for (name in names(calls)) expect_identical(noted(name), character(), label = name)
})

test_that("the processing names what its methods leave idle, but never a default", {
  of_reference <- list(minFrequency = 0.9, binPeaks_method = "relaxed", ref_sample_n = 2)
  of_peaks <- list(alignSpectra_NoiseMethod = "SuperSmoother", alignSpectra_halfWs = 3, alignSpectra_SN = 9)
  of_pairs <- list(tolerance_align = 50, ppm_align = TRUE)
  for (name in c("SignalProcessing", "SignalProcessingUltra")) {
    expect_idle(name, list(removeBaseline_iterations = 25), removeBaseline_method = "Top")
    expect_idle(name, list(removeBaseline_iterations = 3), removeBaseline_method = "ConvexHull")
    expect_idle(name, c(of_reference, keepReferenceSpectra = TRUE), referenceSpectra = reference)
    expect_idle(name, c(of_reference, of_peaks, of_pairs), alignSpectra_method = "none")

    expect_length(noted(name, removeBaseline_method = "TopHat", alignSpectra_method = "none"), 0)
    expect_length(noted(name, referenceSpectra = reference, ref_sample_n = NULL, keepReferenceSpectra = FALSE), 0)
    expect_length(noted(name, removeBaseline_method = "SNIP", removeBaseline_iterations = 3), 0)
    expect_length(noted(name, alignSpectra_method = "none", keepReferenceSpectra = TRUE, minFrequency = 0.9), 0)
  }
})

test_that("an argument counts as given by position, by part of its name, and through a wrapper", {
  x <- calls$SignalProcessing$x
  expect_message(process(x, "sqrt", "Wavelet", "TopHat", 9), "`removeBaseline_iterations`")
  expect_message(process(x, referenceSpectra = reference, ref_s = 2), "`ref_sample_n`")
  expect_message(lapply(list(x), process, referenceSpectra = reference, minFreq = 0.2), "`minFrequency`")
})

test_that("the rule of the processing takes a list of settings", {
  settings <- replace(processing_defaults, "removeBaseline_method", "TopHat")
  expect_message(note_idle_processing("removeBaseline_iterations", settings), "TopHat.*`removeBaseline_iterations`")
  expect_silent(note_idle_processing(NULL, settings))
  expect_silent(note_idle_processing(names(processing_defaults), processing_defaults))
})

test_that("the infrared functions name the parameters that their methods do not read", {
  for (name in c("prffect_preprocess", "prffect")) {
    expect_idle(name, list(smooth_par = "nonsense"), smooth_choice = 0)
    for (choice in 0:2) expect_idle(name, list(bg_par = "nonsense", RBp = NA), bg_choice = choice)
    expect_idle(name, list(RBp = -1), bg_choice = "polynomial")
    expect_idle(name, list(bg_par = 3), RBp = 0)
    expect_idle(name, list(RBp = 3), bg_par = 0)
  }
  expect_length(noted("prffect_search", grid = data.frame(smooth_par = 1:2, bg_par = 1, RBp = 1)), 0)
})

test_that("the settings of a step that is left out are named", {
  expect_idle("PeakDetection", list(AlignMethod = "relaxed", Tolerance = 0.1), binPeaks = FALSE)
  expect_idle("PeakDetection", list(averageMassSpectraMethod = "sum"), averageMassSpec = FALSE)
  expect_idle("build_XY_from_peaks", list(name_digits = 1))
  expect_idle("build_X_from_peaks_fast", list(toleranceStep = 9, max_bumps = 9), bump_if_empty = FALSE)
  expect_idle("PlotSpectra", list(col_peak2 = 4, shape_peak2 = 4, tol = 9))
  expect_idle("PlotSpectra", list(col_peak = 4, shape_peak = 4), Peaks = NULL)
  expect_idle("plotSpectra", list(span = 9, thresh = 0.9, lbl.fmt = "%.0f"), lbls = FALSE)
  expect_idle("plotSpectra", list(colours = 1:2), palette = "Set1")
  expect_idle("smoothSpectrum", list(ts = 9))
  expect_idle("smote_classif", list(p = 9))
  expect_idle("smote_classif", list(strategy = "perc", perc = 900), C.perc = 50)
  expect_idle("SelectionVarStat", list(seed = 9))
  expect_idle("filterMS", list(bord_ratio = 0.9), border = "none")
  expect_idle("adjust.time", list(find.tol.max.d = 1))
  expect_idle("feature.align", list(find.tol.max.d = 1))
  of_study <- list(min.exp = 1, align.mz.tol = 1e-3, align.chr.tol = 1, recover.min.count = 9)
  expect_idle("cdf.to.ftr", of_study, pre.process = TRUE)
})
