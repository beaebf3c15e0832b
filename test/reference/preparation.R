# Writes preparation.json: Rscript test/reference/preparation.R
suppressMessages({
  library(edgeR)
  library(impute)
})
set.seed(5)
genes <- 90
samples <- 8
depth <- runif(samples, 0.4, 2.5)
counts <- matrix(rnbinom(genes * samples, mu = outer(exp(rnorm(genes, 3, 2)), depth), size = 4), genes)
counts[1:8, 1:3] <- counts[1:8, 1:3] * 9
counts[genes, ] <- 0
logCpm <- function(x) cpm(calcNormFactors(DGEList(x)), log = TRUE)
expressed <- filterByExpr(counts, group = rep(1:2, c(3, 5)))

complete <- round(matrix(rnorm(40 * samples, rnorm(40, 8)), 40), 2)
complete[2:4, 1] <- complete[1, 1]
gapped <- round(complete + rnorm(length(complete), sd = 0.01), 4)
gapped[sample(length(gapped), 30)] <- NA
gapped[7, c(1, 2, 4, 5, 7)] <- NA
# impute.knn counts the very first cell as 0 in that sample's mean, unless the cell is a gap.
gapped[1, 1] <- NA
batch <- c("a", "a", "a", "b", "b", "c", "c", "c")

results <- list(
  counts = counts,
  logCpm = logCpm(counts),
  filteredLogCpm = logCpm(counts[expressed, ]),
  complete = complete,
  gapped = gapped,
  quantiles = normalizeQuantiles(complete),
  gappedQuantiles = normalizeQuantiles(gapped),
  withoutBatches = removeBatchEffect(complete, batch),
  neighbours = suppressWarnings(impute.knn(gapped, maxp = nrow(gapped))$data),
  scaled = t(scale(t(gapped)))
)
asRow <- function(row) paste0("[", paste(ifelse(is.na(row), "null", signif(row, 10)), collapse = ","), "]")
asMatrix <- function(x) paste0("[", paste(apply(x, 1, asRow), collapse = ","), "]")
fields <- paste0('"', names(results), '":', sapply(results, asMatrix), collapse = ",\n")
writeLines(paste0("{", fields, "}"), "test/reference/preparation.json")
