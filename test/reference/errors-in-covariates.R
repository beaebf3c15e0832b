# Rscript test/reference/errors-in-covariates.R writes errors-in-covariates.json: glm on the mean of
# two repeats and on its calibration, and the conditional score as the fixed point of glm fits.
set.seed(1)
n <- 200
level <- rnorm(n, 5)
z <- round(level + rnorm(n, 0, 2), 2)
y <- rbinom(n, 1, plogis(level - 5 - 0.2 * (z - 5)))
w_1 <- round(level + rnorm(n, 0, 0.7), 2)
w_2 <- round(level + rnorm(n, 0, 0.7), 2)
w <- (w_1 + w_2) / 2
error <- mean((w_1 - w_2)^2) / 4
logistic <- function(x) glm(y ~ x + z, binomial, control = list(epsilon = 1e-14))

naive <- logistic(w)
residual <- resid(lm(w ~ z))
calibrated <- logistic(w - residual * error / mean(residual^2))
given <- function(slope) coef(logistic(w + (y - 0.5) * error * slope))
slope <- uniroot(function(slope) given(slope)[[2]] - slope, c(0, 2), tol = 1e-12)$root

jsonlite::write_json(
  list(
    columns = list(y = y, w_1 = w_1, w_2 = w_2, z = z),
    naive = unname(coef(naive)[-1]), naiveIntervals = unname(confint.default(naive)[-1, ]),
    calibration = unname(coef(calibrated)[-1]), conditional = unname(given(slope)[-1])
  ),
  "test/reference/errors-in-covariates.json", digits = 10
)
