#' Read spectra into data frames
#'
#' `readcsvSpec()` reads two named columns of a delimited text file, and `readcsvDir()` converts a folder of such files.
#' `read_ascii()` reads Bruker's ASCII export of one scan. For other formats use [read_spectra()] and
#' [spectra_to_frames()].
#'
#' The separator, the decimal mark and the encoding are told from the file; see `vignette("reading")`.
#'
#' @param spec_file,filename The path of a file.
#' @param massCol,intenseCol The names of the columns of m/z and of intensity: as they stand in the file, or as
#'   [utils::read.csv()] spells them, so that `"m.z"` finds `m/z`.
#' @param direct A folder, of which every file that ends in `.csv` is read.
#' @param output A folder for the results, which is created if need be. `name.csv` becomes `name.rda`, which holds a
#'   data frame called `name` and replaces any file of that name. If one input cannot be read, nothing is written.
#'
#' @return `readcsvSpec()` returns a data frame of `mass` and `Intensity`, and `read_ascii()` one of `mass` and
#'   `intensity`, in the order of the file. `readcsvDir()` returns the paths that it wrote, invisibly.
#' @family data frame functions
#' @examples
#' file <- file.path(tempfile(), "blank.csv")
#' dir.create(dirname(file))
#' writeLines(c("m/z;I", "100,25;1200", "100,5;800"), file)
#' readcsvSpec(file, "m.z", "I")
#'
#' load(readcsvDir(dirname(file), "m.z", "I", output = tempfile()))
#' blank
#' @export
readcsvSpec <- function(spec_file, massCol, intenseCol) {
  check_supplied()
  headings <- c(check_string(massCol), check_string(intenseCol))
  sought <- list(numbers = enc2utf8(headings))
  frame <- rust_read_frame(check_path(spec_file), sought, new_job("Reading"))
  values <- frame$numbers
  data.frame(mass = values[, 1], Intensity = values[, 2])
}

#' @rdname readcsvSpec
#' @export
readcsvDir <- function(direct, massCol, intenseCol, output) {
  check_supplied()
  output <- check_path(output)
  if (!dir.exists(check_path(direct))) {
    abort("`direct` is not a folder: ", enumerate(direct), ".")
  }
  files <- list.files(direct, "\\.csv$", ignore.case = TRUE, full.names = TRUE)
  files <- files[!dir.exists(files)]
  if (!length(files)) {
    abort("The folder ", enumerate(direct), " has no .csv file.")
  }
  stems <- sub("\\.[^.]*$", "", basename(files))
  collide <- tolower(stems) %in% tolower(stems)[duplicated(tolower(stems))]
  if (any(collide)) {
    abort(
      "The names of ", enumerate(basename(files)[collide]),
      " differ in letter case alone, ",
      "so their results could overwrite each other. Rename them."
    )
  }
  converter <- function(file, stem) {
    function(path) {
      holder <- new.env()
      holder[[stem]] <- readcsvSpec(file, massCol, intenseCol)
      save(list = stem, file = path, envir = holder, compression_level = 1)
    }
  }
  paths <- file.path(output, paste0(stems, ".rda"))
  write_files(paths, Map(converter, files, stems))
}

#' @rdname readcsvSpec
#' @export
read_ascii <- function(filename) {
  check_supplied()
  spectrum <- rust_read_single_line(check_path(filename), new_job("Reading"))
  list2DF(spectrum[c("mass", "intensity")])
}
