# Writes kmeans.json: Rscript test/reference/kmeans.R
set.seed(1)
points <- round(matrix(rnorm(61 * 3), 61) + 1000 + rep(c(0, 1.5, 3), length.out = 61), 3)
fit <- kmeans(points, points[c(1, 4, 7, 10), ], iter.max = 100, algorithm = "Lloyd")
jsonlite::write_json(
  list(points = points, labels = fit$cluster - 1, centres = unname(fit$centers),
       within = fit$tot.withinss, iterations = fit$iter),
  "test/reference/kmeans.json", digits = NA, auto_unbox = TRUE)
