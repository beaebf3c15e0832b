# Writes test/fixtures/stored, and stored-files.json with what haven reads back from each file:
# Rscript test/reference/stored-files.R
library(haven)
path <- function(name) file.path("test/fixtures/stored", name)
visits <- data.frame(
  id = c("007", "012", "P 3", "#4", "P5"),
  dose = c(0.435, -1234.5678, NA, 1e-9, 151),
  seen = as.Date(c("2024-01-31", NA, "1959-12-31", "2000-02-29", "1970-01-01")),
  drawn = as.POSIXct("2024-03-01 08:30:15", tz = "UTC") + 86400 * c(0, 1, NA, -30000, 4),
  town = c("Zürich", "", "東京", "a, b", "x"))
attr(visits$dose, "label") <- "Dose (mg)"
arms <- c(Placebo = 1, "Médicament" = 2)
essay <- paste(rep("0123456789é", 60), collapse = "")

sas <- visits
sas$score <- c(1, tagged_na("A"), 3, tagged_na("Z"), NA)
write_xpt(sas, path("v5.xpt"), version = 5, name = "VISITS")
sas$a_name_of_over_eight_letters <- structure(1:5 / 2, label = strrep("Long label. ", 5) |> trimws())
write_xpt(sas, path("v8.xpt"), version = 8, name = "VISITS")
write_sas(sas, path("plain.sas7bdat"))

spss <- visits
spss$arm <- labelled_spss(c(1, 2, 9, 2, 1), c(arms, Refused = 9), na_values = 9)
spss$pain <- labelled_spss(c(0, 4, 10, -7, 99), c(None = 0, Worst = 10), 99, c(-Inf, -1))
spss$site <- labelled_spss(c("n", "s", "?", "n", "s"), c(North = "n", South = "s"), na_values = "?")
spss$a_very_long_text <- c(essay, "short", "", "b", "c")
write_sav(spss, path("plain.sav"), compress = "none")
write_sav(spss, path("codes.sav"), compress = "byte")
write_sav(spss, path("zlib.zsav"), compress = "zsav")

stata <- visits
stata$arm <- labelled(c(1, 2, tagged_na("a"), 2, 1), arms)
stata$count <- c(1L, NA, -3L, 2000000000L, 0L)
write_dta(stata[-5], path("v114.dta"), version = 10)
stata$essay <- c(essay, "short", "", "short", "c")
for (version in 13:15) {
  write_dta(stata, path(sprintf("v%d.dta", version + 104)), version = version, strl_threshold = 100)
}
old <- data.frame(id = c("a", "b"), arm = factor(c("x", "y")), age = c(61L, NA), dose = c(NA, 0.5))
foreign::write.dta(old, path("v110.dta"))

frame <- visits
frame$drawn <- as.POSIXct(format(visits$drawn), tz = "Europe/Berlin")
frame$stage <- factor(c("1", "2", "3", NA, "3+"))
frame$visit <- 1:5
frame$code <- as.character(11:15)
frame$alive <- c(TRUE, FALSE, NA, TRUE, TRUE)
frame$arm <- spss$arm
saveRDS(frame, path("frame.rds"), compress = FALSE)
saveRDS(frame, path("version2.rds"), version = 2)
saveRDS(frame, path("bzip2.rds"), compress = "bzip2")
saveRDS(frame, path("xz.rds"), compress = "xz")

counts <- matrix(c(1:5, NA), 3, dimnames = list(c("TP53", "EGFR", "MYC"), c("S1", "S2")))
odd <- data.frame(wait = as.difftime(c(2, 3), units = "weeks"), row.names = c("P1", "P2"))
odd$os <- survival::Surv(c(5, 8), c(1, 0))
odd$notes <- list(1, "a")
Study <- setClass("Study", list(assays = "environment"))
study <- Study(assays = list2env(list(exprs = counts / 2)))
code <- compiler::cmpfun(function(x, ...) for (i in x) if (i > 1) sum(i, 2i, ...) else function() i)
save(code, counts, odd, study, file = path("workspace.RData"), compress = FALSE)

cellsOf <- function(column) {
  labels <- attr(column, "labels")
  if (length(labels) && all(na.omit(column) %in% labels)) column <- as_factor(column)
  if (inherits(column, c("Date", "POSIXct"))) return(format(column))
  if (is.numeric(column)) return(as.numeric(column))
  ifelse(as.character(column) == "", NA, as.character(column))
}
readers <- list(xpt = read_xpt, sas7bdat = read_sas, sav = read_sav, zsav = read_sav,
                dta = function(file) read_dta(file, encoding = "UTF-8"),
                rds = function(file) zap_missing(readRDS(file)))
files <- grep("RData$", dir(path("")), value = TRUE, invert = TRUE)
expected <- sapply(files, simplify = FALSE, function(file) {
  table <- readers[[tools::file_ext(file)]](path(file))
  lapply(names(table), function(name) list(
    name = name, label = attr(table[[name]], "label", exact = TRUE), cells = cellsOf(table[[name]])))
})
jsonlite::write_json(expected, "test/reference/stored-files.json",
                     digits = NA, auto_unbox = TRUE, na = "null", null = "null")
