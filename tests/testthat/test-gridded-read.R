folder_of <- function(..., envir = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = envir)
  files <- list(...)
  for (name in names(files)) writeLines(files[[name]], file.path(folder, name))
  folder
}
clean <- c("m/z,I", "100.25,7", "99.5,1200")

test_that("a European Excel file reads like a clean one, unsorted", {
  folder <- folder_of(a.csv = clean)
  european <- "\ufeffProbe 1;;\r\nNr;M/Z;I\r\n1;100,25;7\r\n2;99,5;1.200\r\n;;\r\n"
  writeBin(iconv(european, "UTF-8", "UTF-16LE", toRaw = TRUE)[[1]], file.path(folder, "b.csv"))
  for (file in dir(folder, full.names = TRUE)) {
    expect_identical(readcsvSpec(file, "m.z", "I"), data.frame(mass = c(100.25, 99.5), Intensity = c(7, 1200)))
  }
  expect_refusal(readcsvSpec(file.path(folder, "a.csv"), "mass", "I"), "a.csv.*no row names")
})

test_that("a folder is converted whole or not at all", {
  output <- withr::local_tempdir()
  expect_refusal(readcsvDir(folder_of(a.csv = clean, b.csv = c(clean, "3,NA")), "m.z", "I", output), "b.csv.*line 4")
  expect_length(dir(output, all.files = TRUE, no.. = TRUE), 0)
  readcsvDir(folder_of(a.1.csv = clean, a.2.csv = clean, notes.txt = ""), "m.z", "I", output)
  expect_identical(dir(output), c("a.1.rda", "a.2.rda"))
  expect_identical(load(file.path(output, "a.2.rda")), "a.2")
  expect_refusal(readcsvDir(output, "m.z", "I", output), "no .csv")

  twins <- folder_of(a.csv = clean, a.CSV = clean)
  skip_if(length(dir(twins)) < 2, "the file system ignores letter case")
  expect_refusal(readcsvDir(twins, "m.z", "I", output), "letter case")
})

test_that("the points of an ASCII export come as numbers, in their order", {
  folder <- folder_of(
    scan = "1.5,-,ESI,ms1,-,profile,50-60,2,55.5,10,51,20", cut = "1.5,-,ESI,ms1,-,profile,50-60,2,55.5"
  )
  expect_identical(read_ascii(file.path(folder, "scan")), data.frame(mass = c(55.5, 51), intensity = c(10, 20)))
  expect_refusal(read_ascii(file.path(folder, "cut")), "truncated")
})
