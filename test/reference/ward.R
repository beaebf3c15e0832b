# Writes ward.json: Rscript test/reference/ward.R
set.seed(1)
points <- matrix(round(rnorm(25 * 3), 5), 25)
tree <- hclust(dist(points, method = "maximum"), method = "ward.D2")
jsonlite::write_json(
  list(points = points, heights = tree$height, labels = cutree(tree, 4) - 1),
  "test/reference/ward.json", digits = NA)
