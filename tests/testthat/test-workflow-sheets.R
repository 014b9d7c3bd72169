plate <- flex_plate(withr::local_tempdir(.local_envir = teardown_env()))
run <- biotyper_run(withr::local_tempdir(.local_envir = teardown_env()))
twice <- rep(isolates$class, each = 2)
class <- isolates$class
id <- isolates$id
csv <- function(..., envir = parent.frame()) write_file(c(...), "sheet.csv", withr::local_tempdir(.local_envir = envir))
results <- function(...) csv("code,result", paste0(id, ",", c(...)), envir = parent.frame())

test_that("a sheet may name a spectrum in any way, and in any column", {
  samples <- file.path(id, paste0("0_", isolates$spot))
  keys <- list(
    id, paste0(" ", tolower(id), " "), isolates$spot, sprintf("b%02d", 7:12), paste0("ISO_", 1:6, ".", isolates$spot),
    samples, file.path(plate, id)
  )
  for (key in keys) expect_identical(truth_of(plate, data.frame(class, key)[6:1, ]), twice)
  files <- dir(plate, "^fid$", recursive = TRUE)
  for (key in list(files, chartr("/", "\\", files), file.path(plate, files), file.path(".", dirname(files)))) {
    expect_identical(truth_of(plate, data.frame(twice, key)[12:1, ]), twice)
  }
  for (key in isolates[c("id", "uid", "spot")]) expect_identical(truth_of(run, data.frame(class, key)), class)
  expect_identical(truth_of(read_spectra(run), data.frame(class, row.names = id)), class)
})

test_that("titles, further isolates and a missing header do not hide the columns", {
  rows <- paste(c("ISO-0", id), c("K. oxytoca", class), c("R", "R", "S", "R", "S", "R", "S"), sep = ";")
  titled <- csv("Run;20.11.2025", "", "Stamm;Art;Cipro", rows)
  expect_warning(expect_identical(truth_of(plate, titled), twice), "1 name that no spectrum has: \"ISO-0\"")
  expect_identical(suppressWarnings(truth_of(run, titled, label_column = "cipro")), rep(c("R", "S"), 3))
  expect_warning(expect_identical(truth_of(run, csv(rows)), class), "no spectrum has: \"ISO-0\"")
  expect_refusal(suppressWarnings(truth_of(run, titled, label_column = "Amoxi")), "\"Amoxi\".*\"Stamm\", \"Art\"")
  expect_refusal(truth_of(run, csv("id,class", paste0(id, ",", class, ", MRSA"))), "more fields than the header")
  expect_warning(truth_of(run, class, label_column = "class"), "`label_column` had no effect")
})

test_that("the labels are never a date or a running number, and the choice is said", {
  sheet <- data.frame(no = 6:1, when = sprintf("%d.11.2025", c(3, 3, 4, 4, 5, 5)), id, finding = class, ward = "A")
  expect_message(model <- train_classifier(run, sheet, folds = 2), "labels are taken from the column \"finding\"")
  expect_identical(levels(model$fitted$classes), unique(class))
  expect_identical(truth_of(run, cbind(sheet, Diagnosis = c("x", "y"))), rep(c("x", "y"), 3))
  expect_refusal(truth_of(run, sheet[1:3]), "no column but dates and running numbers")
})

test_that("a workbook is read from the first worksheet that matches", {
  sheet <- data.frame(Date = as.Date("2025-11-20") + 0:1, Species = class, ID = id, Patient = c(7, NA, 8, 9, 10, NA))
  book <- write_workbook(
    Notes = worksheet_xml(list(c("Repeat", "ISO-2"))),
    Isolates = worksheet_xml(c(list("Autumn", list()), rows_of_frame(sheet)), merged = c("D4:D5", "D8:D9"))
  )
  said <- capture_messages(model <- train_classifier(run, book, "patient", batches = "date", folds = 2, seed = 1))
  expect_match(said, "worksheet \"Isolates\"", all = FALSE)
  expect_identical(as.character(model$validation$predictions$truth), class)
  expect_identical(model$validation$predictions$group, c("7", "7", "8", "9", "10", "10"))
  expect_identical(model$validation$batches$batch, c("2025-11-20", "2025-11-21"))
})

test_that("a damaged or hostile workbook names its file", {
  parts <- workbook_parts(list(a = worksheet_xml(rows_of_frame(isolates))))
  refused <- function(bytes, cause) {
    expect_refusal(truth_of(run, write_file(bytes, "b.xlsx")), paste0("b.xlsx.*", cause))
  }
  with_part <- function(name, xml) zip_bytes(replace(parts, name, list(xml)))
  sheet <- "xl/worksheets/sheet1.xml"
  refused(utils::head(zip_bytes(parts), -40), "damaged")
  refused("no workbook", "damaged")
  refused(zip_bytes(parts, size = 2e9), "limit")
  refused(zip_bytes(list(a.txt = "1")), "no .xlsx workbook")
  refused(with_part(sheet, utils::head(parts[[sheet]], -2)), "truncated")
  refused(with_part(sheet, strrep("<a>", 200)), "nested")
  refused(with_part(sheet, sub("A2", "ZZZZ2", parts[[sheet]])), "beyond the last")
  refused(with_part(sheet, sub("t=\"inlineStr\"><is>.*</is>", "t=\"s\"><v>9</v>", parts[[sheet]])), "damaged")
  refused(with_part("xl/sharedStrings.xml", "<sst uniqueCount=\"99999999999999\"></sst>"), "more texts")
  expect_refusal(truth_of(run, write_file(as.raw(c(0xd0, 0xcf, 0x11, 0xe0, 0)), "old.xls")), "old.xls.*save it as")
})

test_that("a plate map labels by spot", {
  map <- c("Plate 3", paste(c("", 1:12), collapse = ","), "A,x,y", paste(c("B", character(6), class), collapse = ","))
  expect_warning(expect_identical(truth_of(plate, csv(map)), twice), "no spectrum has: \"A1\", \"A2\"")
  expect_identical(truth_of(run, utils::read.csv(text = replace(map, 3, "A")[-1])), class)
})

test_that("a key that fits two samples is an error, unless another column tells them apart", {
  both <- withr::local_tempdir()
  for (isolate in 1:6) write_spot(file.path(both, "one"), isolate)
  for (isolate in 1:6) write_spot(file.path(both, "two"), isolate, paste0("NEW-", isolate))
  expect_refusal(truth_of(both, isolates[c("spot", "class")]), "\"B7\" fits two samples.*one/ISO-1.*two/NEW-1")
  sheet <- data.frame(spot = isolates$spot, class, id = c(id, paste0("NEW-", 1:6)))
  expect_warning(expect_identical(truth_of(both, sheet), c(class, class)), "6 spectra are copies")
})

test_that("case and composition count only where spectra differ in nothing else", {
  x <- planted(1, c(3, 3))$x
  rownames(x) <- c("ab", "AB", "e\u0301", "d", "e", "f")
  sheet <- data.frame(name = c("AB", "ab", "\u00c9", "D", "E", "F"), class = c("y", "x", "x", "y", "x", "y"))
  expect_identical(truth_of(x, sheet), rep(c("x", "y"), 3))
  expect_refusal(truth_of(x, transform(sheet, name = replace(name, 1, "Ab"))), "differ only in spelling")
})

test_that("what was not tested is no class, and is counted", {
  for (mark in c("", "NA", "NaN", "n/a", "#N/A", "?", "-")) {
    expect_warning(model <- quietly_trained(plate, results("R", "R", mark, "S", "S", "S")), "2 spectra had no value")
    expect_identical(levels(model$fitted$classes), c("R", "S"))
    expect_identical(paste(model$excluded$sample, model$excluded$problem), rep("ISO-3 it was not tested", 2))
  }
  expect_message(train_classifier(run, data.frame(id, c("R", "-")), folds = 2), "\"-\" is taken for a class")
  expect_identical(truth_of(run, results("+", "-")), rep(c("+", "-"), 3))
  expect_warning(truth_of(run, results("E. coli", "x", "e.coli")), "kept apart: \"E. coli\", \"e.coli\"")
})

test_that("labels in other code pages come out right, and the guess is said", {
  words <- list(
    CP1251 = c("\u0447\u0443\u043c\u0430", "\u0445\u043e\u043b\u0435\u0440\u0430"),
    GBK = c("\u8010\u836f\u83cc\u682a", "\u654f\u611f\u83cc\u682a"),
    CP1252 = c("n\u00e9gatif", "d\u00e9tect\u00e9")
  )
  for (encoding in names(words)) {
    text <- paste0("id,class\n", paste0(id, ",", words[[encoding]], "\n", collapse = ""))
    path <- write_file(iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]], "a.csv")
    said <- evaluate_promise(train_classifier(run, path, kind = "rf", folds = 2))
    expect_identical(as.character(said$result$validation$predictions$truth), rep(words[[encoding]], 3))
    expect_match(c(said$messages, said$warnings), "a.csv.*encoding")
  }
})

test_that("paths and labels beyond ASCII work in the C locale", {
  skip_on_os("windows")
  unmarked <- function(text) `Encoding<-`(text, "unknown")
  names <- unmarked(paste0("\u00e9t\u00e9", 1:6))
  labels <- unmarked(rep(c("\u00e4", "b"), 3))
  withr::local_locale(c(LC_CTYPE = "C"))
  folder <- file.path(withr::local_tempdir(), unmarked("\u00fc"))
  write_spectra(isolate_spectra, file.path(dirname(folder), paste0(1:6, ".csv")))
  dir.create(folder)
  file.rename(file.path(dirname(folder), paste0(1:6, ".csv")), file.path(folder, paste0(names, ".csv")))
  predictions <- quietly_trained(folder, data.frame(names, labels))$validation$predictions
  expect_identical(as.character(predictions$truth), labels)
  expect_true(all(file.exists(predictions$file)))
})

test_that("a file with a Latin-1 name is found again under the path that is reported", {
  skip_on_os(c("windows", "mac"))
  withr::local_locale(c(LC_CTYPE = "C"))
  folder <- withr::local_tempdir()
  writeLines(paste(1000:1009, 1:10), file.path(folder, rawToChar(as.raw(c(0xe9, 0x2e, 0x74, 0x78, 0x74)))))
  about <- MALDIquant::metaData(suppressMessages(read_spectra(folder))[[1]])
  expect_identical(about$name, "\u00e9")
  expect_true(file.exists(about$file))
})

test_that("predictions are traced to their sample, spot and file", {
  expect_message(model <- train_classifier(plate, twice, folds = 2, seed = 1), "12 spectra have only 6 sample names")
  expect_identical(model$validation$predictions$sample, rep(id, each = 2))
  expect_identical(quietly_trained(plate, twice, "sample")$validation$predictions$group, rep(id, each = 2))
  files <- file.path(run, isolates$uid, paste0("0_", isolates$spot), "1/1SLin/fid")
  origins <- data.frame(sample = id, spot = isolates$spot, file = files)
  expect_identical(utils::tail(as.list(predict(model, run)), 3), as.list(origins))
  assessed <- quietly(assess_classifier(model, run, data.frame(id, other = "x", class), label_column = "class"))
  expect_identical(assessed$predictions[names(origins)], origins)
  pooled <- predict(model, plate, groups = "sample")
  expect_identical(pooled[names(origins)], transform(origins, file = NA_character_))

  broken <- biotyper_run()
  write_file("##$TD= x", file.path(isolates$uid[[2]], "0_B8/1/1SLin/acqu"), broken)
  expect_identical(predict(model, broken)[c("sample", "spot")], origins[1:2])
})

test_that("training warns of unlike mass ranges, and of one name in several folders", {
  light <- simulate_maldi_spectra(3, c("a", "b"), points = 3000, mass_range = c(200, 1200), seed = 1)$spectra
  expect_warning(truth_of(c(isolate_spectra, light), c(class, class)), "ranges.*2000 to 5000.*6 spec.*200 to 1200")
  folder <- withr::local_tempdir()
  for (stage in c("raw", "preprocessed")) write_spectra(isolate_spectra, file.path(folder, stage))
  expect_match(said(truth_of(folder, c(class, class))), "6 names stand in several folders.*preprocessed.*raw")
})

test_that("a model reads new peak lists as it read its own", {
  peaks <- find_peaks(process(isolate_spectra))
  folder <- withr::local_tempdir()
  for (i in 1:6) write_file(paste(peaks[[i]]@mass, peaks[[i]]@intensity), paste0(i, ".txt"), folder)
  model <- quietly_trained(folder, class)
  expect_identical(model$settings$input, "peak lists")
  expect_true(is.na(predict(model, write_file(paste(peaks[[1]]@mass, 1)[1:2], "short.txt"))$problem))
  expect_match(predict(model, run)$problem, "trained on peak lists")

  even <- withr::local_tempdir()
  for (i in 1:6) write_file(paste(2000 + 50 * 1:60, (1:60 * i) %% 7), paste0(i, ".txt"), even)
  forced <- quietly_trained(even, class, centroided = TRUE)
  expect_identical(forced$settings$input, "peak lists")
  expect_false(anyNA(predict(forced, even)$class))
})

test_that("the columns of a table of spectra can be the labels", {
  rows <- vapply(isolate_spectra, function(one) paste(one@intensity, collapse = ","), character(1))
  table <- csv(paste(c("id", "Kind", isolate_spectra[[1]]@mass), collapse = ","), paste(id, class, rows, sep = ","))
  expect_identical(truth_of(table, "kind"), class)
  expect_refusal(truth_of(table, "species"), "no such file or column.*\"id\", \"Kind\"")
})
