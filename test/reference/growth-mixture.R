# Writes growth-mixture.json: lme4 and lcmm on a small simulated cohort, which is saved with the results.
# Run from the project's root: Rscript test/reference/growth-mixture.R
suppressMessages({library(lme4); library(lcmm); library(splines); library(jsonlite)})
set.seed(1)
n <- 70
risk <- round(rnorm(n), 2)
class <- 1 + (runif(n) < plogis(-0.8 + risk))
id <- rep(seq_len(n), sample(1:6, n, replace = TRUE, prob = c(1, 1, 2, 3, 3, 3)))
d <- data.frame(id, time = round(runif(length(id), 0, 6), 2), dose = round(rnorm(length(id)), 2), risk = risk[id])
d$y <- round(c(10, 14)[class[id]] + rnorm(n, 0, 1.2)[id] + (c(-0.3, 1)[class[id]] + rnorm(n, 0, 0.3)[id]) * d$time +
  0.5 * d$dose + rnorm(nrow(d), 0, 0.7), 2)

mixed <- function(formula) {
  fit <- lmer(formula, d, REML = FALSE)
  list(logLikelihood = as.numeric(logLik(fit)), coefficients = unname(fixef(fit)),
    errors = unname(sqrt(diag(as.matrix(vcov(fit))))), covariance = c(VarCorr(fit)$id), sigma = sigma(fit),
    firstEffects = unname(unlist(ranef(fit)$id[1, ])), fitted = unname(fitted(fit)[d$id == 1]))
}
mixture <- function(fit) {
  list(logLikelihood = fit$loglik, bic = fit$BIC, estimates = unname(fit$best),
    errors = sqrt(diag(VarCov(fit))), secondClass = fit$pprob$prob2)
}
tight <- function(...) hlme(..., subject = "id", data = d, ng = 2, convB = 1e-8, convL = 1e-8, convG = 1e-8)
results <- list(
  data = d,
  slope = mixed(y ~ time + dose + (time | id)),
  intercept = mixed(y ~ time + I(time^2) + (1 | id)),
  spline = mixed(y ~ ns(time, df = 3) + (time | id)),
  # In order: membership, class intercepts, class slopes, dose, covariance, (scale,) residual SD.
  covariates = mixture(tight(y ~ time + dose, mixture = ~time, random = ~time, classmb = ~risk,
    B = c(0.8, -1, 10, 14, -0.3, 1, 0.5, 1.4, 0, 0.1, 0.7))),
  proportional = mixture(tight(y ~ time, mixture = ~time, random = ~time, nwg = TRUE,
    B = c(0.8, 10, 14, -0.3, 1, 1.4, 0, 0.1, 1, 0.7))),
  noRandom = mixture(tight(y ~ time, mixture = ~time, random = ~ -1, B = c(0.8, 10, 14, -0.3, 1, 1.5)))
)
write_json(results, "test/reference/growth-mixture.json", dataframe = "columns", auto_unbox = TRUE, digits = 8)
