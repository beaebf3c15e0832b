# Writes cic.json: Rscript test/reference/cic.R
suppressMessages(library(mclust))
fit <- Mclust(faithful, 2, "VVV", control = emControl(tol = 1e-12), verbose = FALSE)
jsonlite::write_json(
  list(features = unname(t(faithful)), labels = unname(fit$classification),
       logLikelihood = fit$loglik, parameters = fit$df),
  "test/reference/cic.json", digits = NA, auto_unbox = TRUE)
