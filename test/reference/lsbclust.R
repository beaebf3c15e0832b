# Writes lsbclust.json: the packages lsbclust 1.1 and energy on small simulated data, saved with the results.
# Run from the project's root: Rscript test/reference/lsbclust.R
suppressMessages({library(lsbclust); library(energy); library(jsonlite)})
set.seed(1)
n <- 24
patterns <- array(rnorm(5 * 4 * 3), c(5, 4, 3))
tables <- round(patterns[, , rep(1:3, length.out = n)] + rnorm(5 * 4 * n) + rep(rnorm(n), each = 20), 2)
dimnames(tables) <- list(paste0("m", 1:5), paste0("v", 1:4), NULL)
deltas <- list(`1` = c(0, 0, 0, 0), `2` = c(0, 1, 0, 0), `4` = c(1, 0, 0, 0), `9` = c(1, 1, 1, 1))

fits <- list()
for (model in names(deltas)) for (fixed in c("none", "rows", "columns")) {
  fit <- int.lsbclust(tables, margin = 3, delta = deltas[[model]], nclust = 3, ndim = 2, fixed = fixed, nstart = 20, verbose = -1)
  fits[[length(fits) + 1]] <- list(centring = model, fixed = fixed, labels = fit$cluster, loss = fit$minloss,
    markerFit = as.vector(fit$rfit), visitFit = as.vector(fit$cfit))
}

values <- round(rnorm(30), 1)
member <- values + rnorm(30) > 0.5
write_json(list(tables = as.vector(aperm(tables, c(2, 1, 3))), fits = fits,
  distance = list(values = values, member = member, correlation = dcor(values, as.numeric(member)))),
  "test/reference/lsbclust.json", digits = 10, auto_unbox = TRUE)
