features <- data.frame(mz = c(412.55749, 1047.5, 800), z = c(6L, 3L, 2L), f1 = 1:3, f10 = 4:6, f11 = 7:9, note = "x")

test_that("columns are named by position, whole name or unique part, in any kind of table", {
  ms <- msDat(features, "m", 2, c("f11", "f1", "10"))
  expect_equal(ms$ms, cbind(f11 = 7:9, f1 = 1:3, f10 = 4:6), ignore_attr = "dimnames")
  expect_identical(dimnames(ms), list(c(" 412.5575/6", "1047.5000/3", " 800.0000/2"), c("f11", "f1", "f10")))
  expect_identical(msDat(as.matrix(features[1:5]), "mz", "z")$ms, msDat(features, 1, 2, 3:5)$ms)
  expect_identical(colnamesMS(msDat(features[3:5], features$mz, features$z)), c("f1", "f10", "f11"))
  skip_if_not_installed("tibble")
  expect_identical(msDat(tibble::as_tibble(features), 1, 2, 3:5), msDat(features, 1, 2, 3:5))
})

test_that("a wrong column is refused by the name of its argument", {
  expect_refusal(msDat(features, "f", "z"), "`mtoz`.*several")
  expect_refusal(msDat(features, "mz", "charge"), "`charge`.*no column")
  expect_refusal(msDat(features, "mz", "z"), "\"note\" \\(`ms_inten`\\) must hold numbers")
  expect_refusal(msDat(features, "mz", "z", c(3, 3)), "`ms_inten` names a column twice")
  expect_refusal(msDat(features[1:2], "mz", "z"), "no column left")
  expect_refusal(msDat(features, 1:2, "z"), "`mtoz`.*3 rows")
  expect_refusal(msDat(transform(features, f1 = c(1L, NA, 2L)), 1, 2, 3:4), "\"f1\".*NA in row 2")
})

test_that("indexing keeps m/z and charge in step, also inside other results", {
  ms <- msDat(features, 1, 2, 3:5)
  expect_identical(ms[rownames(ms)[3:2], "f10"], ms[3:2, 2])
  expect_equal(unname(extractMS(ms[-1, 2])), cbind(c(1047.5, 800), 3:2, 5:6))
  expect_refusal(ms[4, ], "Cannot index")
  kept <- filterMS(ms, 1:3, min_inten = 0)
  colnames(kept) <- c("a", "b", "c")
  kept[2, "b"] <- 0
  expect_s3_class(kept[2:3, ], "filterMS")
  expect_equal(unname(extractMS(kept[2:3, ], "msDat")$ms[, "b"]), c(0, 6))
})

test_that("one fraction, or one compound, goes through every step", {
  table <- cbind(mz = c(500, 600, 600.01), z = c(2, 3, 3), time = 1, only = c(10, 2000, 3000))
  bin <- function(rows) binMS(rows, "mz", "z", NULL, "time", NULL, c(0, 5), c(0, 1e4), c(1, 5), 0.05, 1)
  ms <- msDat(table, "mz", "z", "only")
  expect_identical(dim(ms), c(3L, 1L))
  expect_equal(extractMS(ms[2, 1])[1, ], c(mtoz = 600, charge = 3, only = 2000))
  expect_equal(extractMS(filterMS(bin(table), "only"))[1, ], c(mtoz = 600.005, charge = 3, only = 5000))
  expect_identical(dim(filterMS(bin(table[2, , drop = FALSE]), 1)), c(1L, 1L))
  expect_refusal(rankEN(ms, 1, lambda = 0.1), "same in every fraction")
  expect_equal(rankEN(profiles(c(9, 1, 1), c(1, 50, 2))[2, ], c(1, 5, 2), lambda = 0.1)$mtoz, 2)
})

test_that("the peptide functions evaluate their arguments in the order of version 0.1.0", {
  order_in <- function(name, arguments) {
    seen <- character()
    watch <- function(argument) {
      seen <<- c(seen, argument)
      arguments[[argument]]
    }
    watched <- sapply(names(arguments), function(argument) as.call(list(watch, argument)))
    suppressWarnings(do.call(name, watched))
    seen
  }
  orders <- list(
    msDat = c("mass_spec", "mtoz", "charge", "ms_inten"),
    binMS = c(
      "time_range", "mass_range", "charge_range", "mtoz_diff", "time_diff", "mtoz", "charge", "time_peak_reten",
      "mass_spec", "ms_inten"
    ),
    filterMS = c("msObj", "region"),
    rankEN = c("msObj", "bioact", "lambda"),
    rank_stability = c("msObj", "bioact", "lambda")
  )
  expect_identical(Map(order_in, names(orders), peptide_calls()[names(orders)]), orders)
})
