# Writes chains.json: Rscript test/reference/chains.R
set.seed(1)
series <- function(memory, draws, chains) {
  replicate(chains, as.numeric(arima.sim(list(ar = memory), draws)))
}
cases <- list(
  mixing = series(0.2, 80, 4),
  sticky = series(0.9, 101, 3),
  alternating = series(-0.5, 60, 2),
  shifted = sweep(series(0.3, 60, 3), 2, c(0, 0, 2), "+"),
  widened = sweep(series(0.1, 60, 3), 2, c(1, 1, 6), "*"),
  counts = round(series(0.6, 90, 2)),
  single = series(0.5, 120, 1))
jsonlite::write_json(
  lapply(names(cases), function(name) {
    # Sixty-fourths are exact, so rounding error cannot break ties in the distances from the median.
    draws <- round(64 * cases[[name]]) / 64
    list(name = name, chains = t(draws), rHat = posterior::rhat(draws),
         bulkSize = posterior::ess_bulk(draws), tailSize = posterior::ess_tail(draws))
  }),
  "test/reference/chains.json", digits = NA, auto_unbox = TRUE)
