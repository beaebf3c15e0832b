# Writes covariate-classes.json: lme4, glmnet and glasso on small simulated data, saved with the results.
# Run from the project's root: Rscript test/reference/covariate-classes.R
suppressMessages({library(lme4); library(glmnet); library(glasso); library(jsonlite)})
set.seed(1)
n <- 40
id <- rep(seq_len(n), sample(3:7, n, replace = TRUE))
draw <- function(mean, sd) round(rnorm(length(id), mean, sd), 2)
d <- data.frame(id, time = round(runif(length(id), 0, 6), 2), dose = draw(5, 2), weight = draw(70, 10), noise = draw(0, 1))
d$y <- round(10 + rnorm(n, 0, 1.5)[id] + (0.5 + rnorm(n, 0, 0.4)[id]) * d$time + (0.8 + rnorm(n, 0, 0.4)[id]) * (d$dose - 5) -
  0.05 * d$weight + rnorm(nrow(d), 0, 0.8), 2)

mixed <- function(formula) {
  fit <- lmer(formula, d, REML = FALSE, control = lmerControl(optimizer = "bobyqa"))
  list(logLikelihood = as.numeric(logLik(fit)), coefficients = unname(fixef(fit)), sigma = sigma(fit))
}
# On standardised columns. The ridge leaves time unpenalised.
x <- scale(as.matrix(d[c("time", "dose", "weight", "noise")]))
y <- c(scale(d$y))
lasso <- glmnet(x, y, lambda = 0.1, standardize = FALSE, thresh = 1e-16)
ridge <- solve(crossprod(cbind(1, x)) + diag(c(0, 0, 30, 30, 30)), crossprod(cbind(1, x), y))

chain <- matrix(rnorm(30 * 8), 30) %*% chol(0.6^abs(outer(1:8, 1:8, "-")))
covariance <- round(cov(cbind(chain, rnorm(30, 0, 0.3))), 4)
results <- list(
  data = d,
  slope = mixed(y ~ time + dose + weight + noise + (time | id)),
  randomDose = mixed(y ~ time + dose + weight + noise + (time + dose | id)),
  lasso = as.numeric(coef(lasso)),
  ridge = c(ridge),
  covariance = covariance,
  precision = glasso(covariance, 0.2, penalize.diagonal = FALSE, thr = 1e-10)$wi
)
write_json(results, "test/reference/covariate-classes.json", digits = 12, auto_unbox = TRUE, dataframe = "columns")
