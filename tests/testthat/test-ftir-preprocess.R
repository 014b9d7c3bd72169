axis <- seq(900, 1800, length.out = 121)
y <- unlist(infrared$data[1, -(1:2)], use.names = FALSE)
prepared <- function(..., values = y, at = axis) unname(prffect_preprocess(values, at, ...)[1, ])

test_that("the window comes before the bins, and a short last bin is averaged", {
  binned <- prffect_preprocess(c(9, 1, 2, 6, 7, 9), 1:6, bin_factor = 3, min_wavenumber = 2, max_wavenumber = 5.5)
  expect_equal(binned, structure(cbind(X_3 = 3, X_5 = 7), wavenumbers = c(3, 5)))
})

test_that("normalisations follow their equations, by number or by name", {
  expect_equal(prepared(norm_choice = 1), (y - min(y)) / diff(range(y)))
  expect_equal(prepared(norm_choice = "vector"), y / sqrt(sum(y^2)))
  expect_equal(prepared(norm_choice = "Amide"), y / max(y[axis > 1600 & axis < 1700]))
})

test_that("a derivative is taken once and per wavenumber, and with legacy twice and per point", {
  inner <- axis[3:119]
  expect_equal(prepared(bg_choice = 1, values = axis^3), 3 * inner^2)
  expect_equal(prepared(bg_choice = 1, values = rev(axis^3), at = rev(axis)), rev(3 * inner^2))
  expect_equal(prepared(bg_choice = 2, values = axis^3), 6 * inner)
  expect_equal(prepared(bg_choice = 1, values = axis^2, legacy = TRUE), rep(2 * 7.5^2, 116))
})

test_that("the local polynomial is KernSmooth's", {
  skip_if_not_installed("KernSmooth")
  peer <- KernSmooth::locpoly(axis, y, degree = 1, bandwidth = 16, gridsize = 121, truncate = FALSE)$y
  expect_equal(prepared(smooth_choice = "local_polynomial", smooth_par = 16), peer)
})

test_that("the rubberband is smooth.spline() through the points near the hull", {
  hull <- MALDIquant::estimateBaseline(spectrum(axis, y), "ConvexHull")[, 2]
  for (level in c(0.05, 9)) {
    near <- y - hull <= level
    peer <- y - predict(smooth.spline(axis[near], y[near]), axis)$y
    expect_lt(max(abs(prepared(bg_choice = 3, bg_par = 2, RBp = level / 2) - peer)), 1e-4)
  }
  expect_equal(prepared(bg_choice = 3, values = rev(y), at = rev(axis)), rev(prepared(bg_choice = 3)))
})

test_that("the polynomial sinks under a peak, and the wavelet removes noise", {
  peak <- exp(-((axis - 1300) / 20)^2)
  expect_lt(max(abs(prepared(bg_choice = 4, bg_par = 2, values = 1 + (axis / 900)^2 + peak) - peak)), 0.05)
  noise <- withr::with_seed(1, rnorm(128, sd = 0.1))
  expect_lt(sd(prepared(smooth_choice = 2, smooth_par = 4, values = 5 + noise, at = 1:128)), 0.03)
})

test_that("impossible settings are refused by name", {
  expect_refusal(prepared(smooth_choice = 4), "`smooth_choice`")
  expect_refusal(prepared(bin_factor = 1.5), "`bin_factor`")
  expect_refusal(prepared(min_wavenumber = 2000), "`min_wavenumber`")
  expect_refusal(prepared(smooth_choice = 2, smooth_par = 11), "`smooth_par`")
  expect_refusal(prepared(smooth_choice = 3, smooth_par = 1), "`smooth_par`.*too narrow")
  expect_refusal(prepared(smooth_choice = 1, bin_factor = 40), "`smooth_par`.*longer")
  expect_refusal(prepared(norm_choice = 3, max_wavenumber = 1600), "`norm_choice`.*Amide")
  expect_refusal(prepared(norm_choice = 2, values = 0 * y), "spectrum 1.*divided by 0")
  expect_refusal(prepared(bg_choice = 1, bin_factor = 30), "`bg_choice`")
  expect_refusal(prepared(bg_choice = 4, bg_par = 121), "`bg_par`")
  expect_refusal(prepared(at = replace(axis, 2, 900)), "`wavenumbers`")
  expect_refusal(prepared(values = replace(y, 5, NA)), "NA")
})
