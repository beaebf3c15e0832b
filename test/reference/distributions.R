# Writes distributions.json: Rscript test/reference/distributions.R
case <- function(f, ...) {
  grid <- expand.grid(...)
  list(arguments = unname(as.matrix(grid)), values = do.call(f, unname(as.list(grid))))
}
positive <- c(0.01, 0.7, 3.5, 40, 900)
cases <- list(
  logGamma = case(lgamma, positive),
  digamma = case(digamma, positive),
  trigamma = case(trigamma, positive),
  normalCdf = case(pnorm, c(-30, -5, -1, 0, 0.3, 4)),
  normalQuantile = case(qnorm, c(1e-20, 0.025, 0.4, 0.999)),
  chiSquaredTail = case(function(x, df) pchisq(x, df, lower.tail = FALSE), positive, c(1, 4, 800)),
  chiSquaredQuantile = case(qchisq, c(0.05, 0.999), c(1, 30)),
  studentTwoSided = case(function(t, df) 2 * pt(-t, df), positive[1:4], c(1, 9, 500)),
  studentQuantile = case(qt, c(0.025, 0.9), c(1, 9, 500)),
  fisherTail = case(function(x, a, b) pf(x, a, b, lower.tail = FALSE), positive, c(1, 6), c(3, 90))
)
jsonlite::write_json(cases, "test/reference/distributions.json", digits = NA)
