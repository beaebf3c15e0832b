# Writes robust-t-mixture.json. Run from this folder: Rscript robust-t-mixture.R
suppressMessages(library(mclust))
set.seed(1)
labels <- rep(1:2, c(24, 16))
x <- round(matrix(rnorm(120), 40) * c(1, 0.6)[labels] + c(0, 1.5)[labels], 3)
fit <- meVVI(x, unmap(labels), control = emControl(tol = c(1e-14, 1e-14)))
points <- c(0, 0.5, -2, 30)
numbers <- function(values) paste0("[", paste(signif(values, 13), collapse = ", "), "]")
fields <- c(
  values = numbers(x), labels = numbers(labels), means = numbers(fit$parameters$mean),
  variances = numbers(apply(fit$parameters$variance$sigma, 3, diag)),
  logLikelihood = signif(fit$loglik, 13),
  points = numbers(points), logDensities = numbers(dt(points, 3.5, log = TRUE))
)
writeLines(c("{", paste0('"', names(fields), '": ', fields, collapse = ",\n"), "}"), "robust-t-mixture.json")
