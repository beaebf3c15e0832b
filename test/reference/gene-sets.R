# Writes gene-sets.json: Rscript test/reference/gene-sets.R
set.seed(4)
genes <- paste0("G", 1:60)
sets <- list(high = genes[1:8], low = genes[9:28], neither = genes[c(2, 12, 40, 50, 60)])
# One decimal leaves many ties.
values <- round(matrix(rnorm(60 * 4, rep(c(1.5, -0.8, 0), c(8, 20, 32))), 60), 1)
dimnames(values) <- list(genes, paste0("S", 1:4))
camera <- limma::cameraPR(values[, 1], sets, use.ranks = TRUE, sort = FALSE)
scores <- GSVA::gsva(values, sets, method = "ssgsea", ssgsea.norm = FALSE, verbose = FALSE)
results <- list(
  values = values, sets = unname(lapply(sets, function(set) match(set, genes) - 1)),
  p = camera$PValue, up = camera$Direction == "Up", scores = scores
)
jsonlite::write_json(results, "test/reference/gene-sets.json", digits = 12)
