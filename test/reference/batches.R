# Writes batches.json: Rscript test/reference/batches.R
suppressMessages({
  library(limma)
  library(sva)
})
set.seed(8)
batch <- rep(c("a", "b", "c"), c(4, 6, 5))
lonely <- replace(batch, 15, "d")
kind <- c("x", "x", "x", "y", "x", "y", "y", "z", "z", "y", "z", "z", "x", "y", "z")
age <- round(rnorm(15, 60, 9))
genes <- 14
ofLevel <- function(labels, draw) matrix(draw(genes * 3), genes)[, factor(labels)]
noise <- matrix(rnorm(genes * 15), genes) * ofLevel(batch, function(n) runif(n, 0.4, 2))
complete <- round(8 + noise + ofLevel(batch, rnorm) + ofLevel(kind, rnorm), 2)
complete[3, 1:4] <- 5
gapped <- complete
gapped[cbind(c(1, 2, 2, 6, 9), c(1, 5, 12, 7, 14))] <- NA
design <- model.matrix(~ kind + age)

results <- list(
  batch = batch, lonely = lonely, kind = kind, age = age, complete = complete, gapped = gapped,
  combat = ComBat(complete, batch),
  combatProtected = ComBat(complete, batch, design),
  combatGapped = ComBat(gapped, batch, design),
  combatLonely = ComBat(complete, lonely, design),
  meansProtected = removeBatchEffect(complete, batch, design = design),
  meansGapped = removeBatchEffect(gapped, batch, design = design)
)
jsonlite::write_json(results, "test/reference/batches.json", digits = 10, na = "null")
