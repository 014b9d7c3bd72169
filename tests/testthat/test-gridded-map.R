test_that("the grid and the rounding are R's", {
  expect_identical(createSpecDF(1.005, 30, 0.005, 2)$full_mz, round(seq(1.005, 30, 0.005), 2))
  expect_refusal(createSpecDF(0, 1e8), "1.000e12 rows", "ferrospec_error_size")
  expect_refusal(createSpecDF(5, 4), "`max_mz`")
})

test_that("a row gets the tallest point in reach, on a grid in any order", {
  points <- data.frame(i = c(4, 1, 2.5, 3, 9), mz = c(3.04, 1.1, 1.5, 0.9, 3.6))
  grid <- data.frame(full_mz = c(3, 1, 2), a = -1)
  expect_warning(mapped <- mapSpectrum(points, "mz", "i", 1, 1, grid, "a"), "Dropped 1 point")
  expect_identical(mapped$a, c(4, 3, -1))
  expect_identical(grid$a, c(-1, -1, -1))
  expect_refusal(mapSpectrum(points, "mz", "i", 1, 1, grid, "b"), "`colName`")
  expect_refusal(mapSpectrum(transform(points, i = NA_real_), "mz", "i", 1, 1, grid, "a"), "`intenseCol`.*NA")
})

test_that("map_spectra() equals the three steps, also on a grid that could never be built", {
  spectra <- simulate_irregular_spectra(3, 2000, seed = 1)$spectra
  spectra[[2]]$Intensity[1:50] <- 0
  for (res in c(0.01, 0.25)) {
    grid <- createSpecDF(200, 1000, res, 2)[1]
    for (name in names(spectra)) {
      grid[[name]] <- 0
      grid <- mapSpectrum(spectra[[name]], "mass", "Intensity", 2, res, grid, name)
    }
    expect_identical(map_spectra(spectra, 200, 1000, res, 2), rmveEmpty(grid))
  }
  expect_equal(dim(map_spectra(spectra, 0, 1e4, 1e-9, 9)), c(5950, 4))
})

test_that("only rows of zeros are empty", {
  expect_identical(rmveEmpty(data.frame(full_mz = 1:3, a = c(0, 2, -1), b = c(0, -2, 0)))$full_mz, 2:3)
})
