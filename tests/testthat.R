library(testthat)
library(palmstat)

test_check("palmstat")
