# Writes clustering.json: Rscript test/reference/clustering.R
suppressMessages({ library(mclust); library(apcluster) })
flowers <- unname(as.matrix(iris[1:4]))
arrests <- unname(as.matrix(USArrests))
set.seed(1)
wide <- round(matrix(rnorm(70 * 20), 70) + 100 + outer(rep(0:1, 35), rep(0:1, 10)), 2)

tree <- function(d, linkage) {
  squared <- linkage %in% c("centroid", "median")
  fit <- hclust(if (squared) d^2 else d, if (linkage == "ward") "ward.D2" else linkage)
  list(heights = if (squared) sqrt(fit$height) else fit$height, cut = cutree(fit, 4), order = fit$order - 1)
}
linkages <- c("ward", "average", "complete", "single", "mcquitty", "centroid", "median")
distances <- list(euclidean = dist(wide), manhattan = dist(wide, "manhattan"), correlation = as.dist(1 - cor(t(wide))))
geneClusters <- cutree(hclust(as.dist(1 - cor(wide)), "ward.D2"), 5)
representatives <- sapply(split(1:20, geneClusters), function(own) own[which.max(apply(wide[, own, drop = FALSE], 2, var))])

# EM from the species, run until it has settled.
mixture <- function(form) {
  x <- if (nchar(form) == 1) flowers[, 3] else flowers
  fit <- me(x, form, unmap(iris$Species), control = emControl(tol = c(1e-12, 1e-12)))
  list(logLikelihood = fit$loglik, parameters = nMclustParams(form, NCOL(x), 3))
}
forms <- c("E", "V", "EII", "VII", "EEI", "VEI", "EVI", "VVI", "EEE", "EEV", "VEV", "VVV")
chosen <- function(fit) list(form = fit$modelName, k = fit$G, bic = -fit$bic, labels = unname(fit$classification))

fuzzy <- function(m) {
  fit <- e1071::cmeans(flowers, flowers[c(1, 51, 101), ], m = m, iter.max = 1000, control = list(reltol = 1e-14))
  list(fuzzifier = m, squares = 150 * fit$withinerror, largest = round(apply(fit$membership, 1, max), 6))
}
exemplars <- function(x, q) {
  fit <- apcluster(negDistMat(x, r = 2), q = q, nonoise = TRUE)
  list(quantile = q, preference = fit@p, exemplars = unname(fit@exemplars) - 1, similarity = fit@dpsim)
}

jsonlite::write_json(list(
  iris = t(flowers), arrests = t(arrests), wide = t(wide),
  arrestTrees = sapply(linkages, function(linkage) tree(dist(arrests), linkage), simplify = FALSE),
  wideTrees = lapply(distances, tree, "average"), representatives = unname(representatives),
  mixtures = sapply(forms, mixture, simplify = FALSE),
  irisChoice = chosen(Mclust(flowers, modelNames = forms[-(1:2)], verbose = FALSE)),
  fuzzy = lapply(c(2, 1.5), fuzzy),
  exemplars = list(iris = exemplars(flowers, 0.5), arrests = exemplars(arrests, 0.5), wide = exemplars(wide, 0.1))
), "test/reference/clustering.json", digits = 10, auto_unbox = TRUE)
