# Pages that are one file, with no scripts. Users' text goes through escape_html(), so that it stays text.

escape_html <- function(text) {
  entities <- c("&" = "&amp;", "<" = "&lt;", ">" = "&gt;", "\"" = "&quot;")
  for (character in names(entities)) {
    text <- gsub(character, entities[[character]], text, fixed = TRUE)
  }
  text
}

html_table <- function(table) {
  cells <- function(values, tag) {
    text <- escape_html(paste(number_names(values)))
    paste0("<", tag, ">", text, "</", tag, ">", recycle0 = TRUE)
  }
  header <- paste(cells(names(table), "th"), collapse = "")
  body <- do.call(paste0, unname(lapply(table, cells, "td")))
  rows <- c(header, body)
  c(
    "<div class=\"wide\"><table>",
    paste0("<tr>", rows, "</tr>"),
    "</table></div>"
  )
}

html_paragraphs <- function(text) {
  paste0("<p>", escape_html(text), "</p>", recycle0 = TRUE)
}

html_list <- function(items) {
  if (!length(items)) return(NULL)
  c("<ul>", paste0("<li>", escape_html(items), "</li>"), "</ul>")
}

html_section <- function(title, text, ...) {
  c(paste0("<h2>", escape_html(title), "</h2>"), html_paragraphs(text), ...)
}

# `height` is in inches, of a width of 8.
html_figure <- function(plot, text, height = 4.5) {
  path <- tempfile(fileext = ".png")
  on.exit(unlink(path))
  write <- plot_writer(
    plot,
    grDevices::png,
    width = 8,
    height = height,
    units = "in",
    res = 150
  )
  write_whole(write, path, path)
  image <- rust_file_as_base64(check_path(path))
  paste0("<img alt=\"", text, "\" src=\"data:image/png;base64,", image, "\">")
}

html_page <- function(title, ...) {
  c(
    "<!DOCTYPE html>",
    "<html lang=\"en\">",
    "<head>",
    "<meta charset=\"utf-8\">",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">",
    paste0("<title>", title, "</title>"),
    "<style>",
    page_style,
    "</style>",
    "</head>",
    "<body>",
    paste0("<h1>", title, "</h1>"),
    ...,
    "</body>",
    "</html>"
  )
}

page_style <- c(
  "body { font: 15px/1.5 system-ui, sans-serif; color: #222; max-width: 54em; margin: 2em auto; padding: 0 1em }",
  "h2 { border-bottom: 1px solid #ccc; margin-top: 1.8em; break-after: avoid }",
  ".lead { background: #e8f3fa; padding: 0.1em 1em } .lead p:first-child { font-size: 1.2em; font-weight: 600 }",
  "img { max-width: 100% } .wide { overflow-x: auto }",
  "table { border-collapse: collapse; margin: 1em 0; font-size: 0.93em; font-variant-numeric: tabular-nums }",
  "th, td { text-align: left; padding: 0.2em 0.7em; border-bottom: 1px solid #e4e4e4; overflow-wrap: break-word }",
  "@media screen { td:not(:last-child) { white-space: nowrap } }"
)
