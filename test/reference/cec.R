# Writes cec.json: Rscript test/reference/cec.R
set.seed(1)
blob <- function(n, centre, shape) sweep(matrix(rnorm(2 * n), n) %*% shape, 2, centre, "+")
points <- round(rbind(
  blob(100, c(0, 0), matrix(c(1, 0, 0.5, 0.7), 2)),
  blob(60, c(5, -1), diag(c(0.6, 1.2))),
  blob(40, c(0, 4), diag(c(0.5, 0.5)))), 6)
fit <- function(...) {
  found <- CEC::cec(points, 3, nstart = 50, iter.max = 100, ...)
  list(labels = found$cluster, cost = tail(found$cost.function, 1))
}
jsonlite::write_json(
  list(version = as.character(packageVersion("CEC")), points = points,
       elliptical = fit(type = "all"), round = fit(type = "spherical"),
       scale = fit(type = "fixedr", param = 0.64),
       covariance = fit(type = "covariance", param = matrix(c(1, 0.3, 0.3, 0.8), 2))),
  "test/reference/cec.json", digits = NA, auto_unbox = TRUE)
