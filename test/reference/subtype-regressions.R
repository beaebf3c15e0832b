# Writes subtype-regressions.json: Rscript test/reference/subtype-regressions.R
suppressMessages({library(glmnet); library(survival)})
set.seed(1)
n <- 67
x <- round(matrix(rnorm(n * 12), n) + rnorm(n) / 2, 2)
weights <- sample(1:3, n, replace = TRUE)
labels <- apply(cbind(0, 1.5 * x[, 1], 1.5 * x[, 2] - x[, 3]), 1, function(s) sample(3, 1, prob = exp(s)))

multinomial <- function(type, mixing, lambda) {
  fit <- glmnet(x, labels, "multinomial", weights = weights, alpha = mixing, lambda = lambda,
    type.multinomial = type, standardize = FALSE, thresh = 1e-16, maxit = 1e7)
  list(grouped = type == "grouped", mixing = mixing, lambda = lambda,
    coefficients = unname(sapply(fit$beta, as.vector)),
    probabilities = unname(predict(fit, x[1:4, ], type = "response")[, , 1]))
}

y <- round(labels + x[, 1] + rnorm(n), 2)
time <- pmin(signif(exp(labels + x[, 1] + rlogis(n) / 2), 3), 15)
event <- as.integer(time < 15)
class <- factor(labels)
linear <- lm(y ~ 0 + class + x[, 1:2], weights = weights)
aft <- survreg(Surv(time, event) ~ x[, 1:2], weights = weights, dist = "loglogistic")
plain <- lm(y ~ x[, 1:2])

jsonlite::write_json(list(
  design = t(x), weights = weights, labels = labels - 1, y = y, time = time, event = event,
  multinomial = list(multinomial("grouped", 0.5, 0.1), multinomial("grouped", 1, 0.03),
    multinomial("ungrouped", 1, 0.04), multinomial("ungrouped", 0.5, 0.08)),
  linear = unname(coef(linear)),
  plain = list(coefficients = unname(coef(plain)), fitted = unname(fitted(plain)),
    logLikelihood = as.numeric(logLik(plain)), bic = BIC(plain)),
  logLogistic = list(parameters = unname(c(coef(aft), log(aft$scale))), logLikelihood = aft$loglik[2])
), "test/reference/subtype-regressions.json", digits = 10, auto_unbox = TRUE)
