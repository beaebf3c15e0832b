# Writes boltzmann.json: Rscript test/reference/boltzmann.R
# The full machine is the log-linear model with all two-way terms.
set.seed(1)
cells <- expand.grid(a = 0:1, b = 0:1, c = 0:1, d = 0:1)
cells$count <- with(cells, rpois(16, exp(4 - a - b - 0.5 * c - d + 1.2 * a * b - b * c + 0.6 * c * d)))
fit <- glm(count ~ (a + b + c + d)^2, poisson, cells, control = list(epsilon = 1e-12))
terms <- coef(summary(fit))[c("a:b", "a:c", "b:c", "a:d", "b:d", "c:d"), ]
jsonlite::write_json(
  list(counts = cells$count, weights = unname(terms[, 1]), errors = unname(terms[, 2]),
       logLikelihood = sum(cells$count * log(fitted(fit) / sum(cells$count)))),
  "test/reference/boltzmann.json", digits = NA, auto_unbox = TRUE)
