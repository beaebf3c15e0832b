# Rscript test/reference/consensus.R > test/reference/consensus.json
library(ConsensusClusterPlus)
set.seed(3)
n <- 24
x <- round(matrix(rnorm(20 * n), 20) + matrix(rnorm(60, sd = 0.7), 20)[, rep(1:3, 8)], 2)
colnames(x) <- 1:n
# The package draws each resample in this way, and neither algorithm uses random numbers.
set.seed(7)
resamples <- t(replicate(12, sort(sample(n, floor(0.8 * n))))) - 1
pdf(NULL)
run <- function(algorithm, distance) {
  found <- suppressMessages(ConsensusClusterPlus(x, maxK = 4, reps = 12, clusterAlg = algorithm, distance = distance, seed = 7))
  list(algorithm = algorithm, distance = distance, cuts = lapply(found[2:4], function(one) {
    pairs <- one$consensusMatrix[lower.tri(one$consensusMatrix)]
    list(pairs = pairs, pac = diff(ecdf(pairs)(c(0.1, 0.9))), labels = unname(one$consensusClass))
  }))
}
runs <- list(run("hc", "pearson"), run("pam", "pearson"), run("pam", "euclidean"))
cat(jsonlite::toJSON(list(values = unname(x), resamples = resamples, runs = runs), digits = 4, auto_unbox = TRUE))
