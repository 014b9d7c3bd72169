library(testthat)
library(ferrospec)

test_check("ferrospec")
