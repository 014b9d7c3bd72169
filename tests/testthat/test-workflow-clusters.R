curves <- withr::with_seed(1, raman(30))
found <- quietly(cluster_spectra(curves$x, technique = "raman"))

test_that("the tree, its cut and the silhouettes are those of the distances", {
  distances <- as.dist(1 - found$similarity[found$tree$labels, found$tree$labels])
  expected <- hclust(distances, "average")
  expect_equal(found$tree[c("merge", "height", "order")], expected[c("merge", "height", "order")], tolerance = 1e-5)
  expect_identical(found$clusters$cluster, rep(1:3, 10))
  expect_identical(unname(cutree(found$tree, 3)), found$clusters$cluster)

  five <- quietly(cluster_spectra(curves$x, k = 5, technique = "raman"))$clusters
  silhouette_of <- function(row) {
    means <- tapply(as.matrix(distances)[row, -row], factor(five$cluster[-row], 1:5), mean)
    own <- means[[five$cluster[[row]]]]
    other <- min(means[-five$cluster[[row]]])
    if (is.na(own)) 0 else (other - own) / max(own, other)
  }
  expect_equal(five$silhouette, vapply(1:30, silhouette_of, 0), tolerance = 1e-4)
})

test_that("groups are clustered whole, failed spots have no cluster, and a doubtful spectrum is no pick", {
  plate <- spotted(6)
  plate$spectra[3:4] <- lapply(plate$spectra[3:4], emptied)
  expect_warning(by_group <- cluster_spectra(plate$spectra, paste("culture", rep(1:9, each = 2)), k = 3), "Set aside 2")
  expect_identical(by_group$clusters$cluster, c(1L, NA, 1L, rep(2:3, each = 3)))
  expect_identical(by_group$tree$labels, paste("culture", c(1, 3:9)))
  expect_identical(by_group$clusters$cluster[by_group$clusters$representative], 1:3)

  pick <- which(found$clusters$representative)[[1]]
  curves$x[pick, 30] <- curves$x[pick, 30] + 0.1
  again <- quietly(cluster_spectra(curves$x, k = 3, technique = "raman"))$clusters
  expect_false(again$representative[[pick]])
})

test_that("noise and a continuum are said to have no structure", {
  withr::local_seed(1)
  expect_true(found$has_structure)
  for (size in list(c(12, 200), c(80, 30), c(400, 100))) {
    expect_message(none <- cluster_spectra(matrix(rnorm(prod(size), 10), size[[1]])), "no clear structure")
    expect_false(none$has_structure)
  }
  expect_false(quietly(cluster_spectra(10 + outer(rnorm(80), sin(1:50)) + rnorm(4000, 0, 0.05)))$has_structure)
})

test_that("the map is the principal components, and every figure and the report can be drawn", {
  expect_identical(dim(found$map$loadings), c(600L, 10L))
  expect_equal(crossprod(found$map$loadings), diag(10), ignore_attr = TRUE)
  expect_gt(sum(found$map$variance[1:2]), 0.95)

  large <- quietly(cluster_spectra(withr::with_seed(1, raman(400))$x, k = 70))
  two <- quietly(cluster_spectra(curves$x[1:2, ]))
  for (clusters in list(found, large, two)) {
    for (type in c("tree", "map", "similarity")) expect_drawn(plot(clusters, type))
  }
  expect_output(print(found), "30 spectra in 3 clusters")
  expect_match(page_of(found), "Representative")
})

test_that("identical spectra are one cluster, and what cannot be clustered gets its cause", {
  expect_message(same <- cluster_spectra(curves$x[rep(1, 6), ]), "All are the same")
  expect_identical(same$clusters$cluster, rep(1L, 6))
  expect_identical(quietly(cluster_spectra(curves$x[rep(1:2, 3), ]))$clusters$cluster, rep(1:2, 3))

  refused <- function(text, ...) expect_error(quietly(cluster_spectra(...)), text, class = "ferrospec_error")
  refused("at least two", curves$x[1, , drop = FALSE])
  refused("`k` is 31", curves$x, k = 31)
  refused("no usable spectrum.*empty spot", lapply(spotted(1)$spectra, emptied))
  withr::local_options(ferrospec.memory_limit = 1e9)
  refused("pairs of 30000 groups.*3.6 GB.*1", matrix(1:2, 30000, 2))
})
