# Writes risk-score.json: Rscript test/reference/risk-score.R
suppressMessages({library(glmnet); library(survival)})
set.seed(1)
n <- 60
genes <- round(matrix(rnorm(n * 80), n) * rep(runif(80, 0.5, 2), each = n) + rnorm(n) / 2 + 5, 1)
age <- round(rnorm(n, 60, 10))
male <- rbinom(n, 1, 0.5)
signal <- as.vector(scale(genes[, 1:3]) %*% c(1, -0.8, 0.6)) + (age - 60) / 20 + male / 2
y <- round(50 + 7 * (signal + rnorm(n)), 1)
responded <- rbinom(n, 1, plogis(signal))
# Whole months tie events with each other and with censoring.
ending <- ceiling(24 * rexp(n, exp(signal)))
censoring <- ceiling(runif(n, 5, 80))
months <- pmin(ending, censoring)
status <- as.integer(ending <= censoring)

fit <- function(family, mixing, lambda, adjusted) {
  x <- if (adjusted) cbind(genes, age, male) else genes
  response <- switch(family, gaussian = y, binomial = responded, cox = Surv(months, status))
  model <- glmnet(x, response, family, alpha = mixing, lambda = lambda * c(8, 4, 2, 1),
    penalty.factor = as.numeric(seq_len(ncol(x)) <= 80), thresh = 1e-18, maxit = 1e7)
  link <- predict(model, x, s = lambda)[, 1]
  predicted <- if (family == "cox") {
    curves <- survfit(coxph(response ~ link, init = 1, iter.max = 0, ties = "breslow"), data.frame(link = link[1:5]))
    1 - summary(curves, times = 24)$surv
  } else predict(model, x[1:5, ], s = lambda, type = "response")
  list(family = family, mixing = mixing, lambda = lambda, adjusted = adjusted,
    coefficients = as.vector(model$beta[, 4]), predicted = as.vector(predicted))
}

jsonlite::write_json(list(
  genes = t(genes),
  clinical = list(age = age, male = male, y = y, responded = responded, months = months, status = status),
  fits = list(
    fit("gaussian", 1, 1.5, FALSE), fit("gaussian", 0.5, 2, TRUE), fit("gaussian", 0, 20, TRUE),
    fit("binomial", 1, 0.06, TRUE), fit("binomial", 0.3, 0.1, FALSE), fit("binomial", 0, 1, TRUE),
    fit("cox", 1, 0.1, FALSE), fit("cox", 0.5, 0.15, TRUE), fit("cox", 0.01, 1, TRUE))
), "test/reference/risk-score.json", digits = I(8), auto_unbox = TRUE)
