# Writes components-and-maps.json: Rscript test/reference/components-and-maps.R
# iris (Anderson, 1935) and swiss (Mosteller and Tukey, 1977) come with R; the other data are simulated.
flowers <- unname(as.matrix(iris[, 1:4]))
set.seed(1)
loadings <- cbind(c(.9, .8, .7, .3, .1, 0, .2, .4), c(.1, .2, .4, .7, .8, .9, .6, .4))
items <- round(matrix(rnorm(160), 80) %*% t(loadings) + matrix(rnorm(640, sd = .6), 80), 3)
unrotated <- factanal(items, 2, rotation = "none", control = list(opt = list(factr = 1e2)))
turned <- function(fit) unname(unclass(fit$loadings))
spiral <- round(t(sapply(seq(1, 8, length.out = 40), function(t) c(t * cos(t), t * sin(t), runif(1)))), 3)
mixed <- round(matrix(rexp(450) * sample(c(-1, 1), 450, TRUE), 150) %*% matrix(runif(9), 3), 3)
gaussian <- kernlab::kpca(spiral, kpar = list(sigma = 1 / (2 * 5^2)), features = 2)
jsonlite::write_json(list(
  iris = flowers,
  irisScores = unname(prcomp(flowers)$x[1:5, ]),
  irisVariances = prcomp(flowers)$sdev^2,
  irisUniquenesses = factanal(flowers, 1)$uniquenesses,
  items = items,
  uniquenesses = unrotated$uniquenesses,
  varimax = turned(varimax(unrotated$loadings, eps = 1e-12)),
  quartimax = turned(GPArotation::quartimax(unrotated$loadings, normalize = TRUE, eps = 1e-7)),
  spiral = spiral,
  manhattan = unname(cmdscale(dist(spiral, "manhattan"))),
  swiss = unname(as.matrix(swiss[, -1])),
  sammon = MASS::sammon(dist(swiss[, -1]), trace = FALSE, niter = 2000, tol = 1e-9)$stress,
  isomap = unname(vegan::isomap(dist(spiral), ndim = 2, k = 4)$points),
  kernel = unname(kernlab::rotated(gaussian)) / sqrt(nrow(spiral)),
  mixed = mixed,
  sources = fastICA::fastICA(mixed, 3, tol = 1e-10)$S
), "test/reference/components-and-maps.json", digits = 7, auto_unbox = TRUE)
