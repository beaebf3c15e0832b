# Writes latent-class.json: lcmm, flexmix, lme4, glmmTMB, GLMMadaptive and survival on a small simulated
# cohort, which is saved with the results. Run from the project's root: Rscript test/reference/latent-class.R
suppressMessages({library(lcmm); library(flexmix); library(lme4); library(glmmTMB); library(survival); library(jsonlite)})
set.seed(1)
n <- 90
class <- 1 + (runif(n) < 0.4)
id <- rep(seq_len(n), sample(3:6, n, replace = TRUE))
time <- round(unlist(lapply(table(id), function(m) c(0, sort(runif(m - 1, 0.2, 5))))), 1) + sequence(table(id)) / 100 - 0.01
rows <- length(id)
level <- rnorm(n)[id]; slope <- rnorm(n, 0, 0.3)[id]; second <- class[id] == 2
drift <- unlist(lapply(split(time, id), function(t) t(chol(exp(-0.7 * abs(outer(t, t, "-"))))) %*% rnorm(length(t))))
d <- data.frame(id, time, days = round(runif(rows, 1, 3), 1), risk = round(rnorm(n), 2)[id])
d$y <- round(10 + 4 * second + level + (-0.3 + 1.3 * second + slope) * time + drift + rnorm(rows, 0, 0.5), 3)
d$other <- round(5 - 2 * second + rnorm(n, 0, 0.7)[id] + 0.2 * time + rnorm(rows, 0, 0.6), 3)
d$skewed <- round(exp(d$y / 8), 4)
eta <- level + (0.2 + slope) * time
d$limited <- round(pmax(0, eta + rnorm(rows, 0, 0.7)), 4)
d$score <- pmin(8, pmax(0, round(3 + 1.5 * eta + rnorm(rows))))
d$yes <- rbinom(rows, 1, plogis(1.5 * eta - 0.5))
d$grade <- findInterval(level + 0.2 * time + rnorm(rows), c(-0.5, 0.5, 1.5))
d$count <- rpois(rows, d$days * exp(0.5 * eta))
d$inflated <- rbinom(rows, 1, 0.75) * rnbinom(rows, size = 3, mu = exp(1.5 + 0.5 * level + 0.1 * time))
d$classYes <- rbinom(rows, 1, plogis(ifelse(second, 0.5 + 0.4 * time, -1.5)))
d$classCount <- rpois(rows, exp(ifelse(second, 1 + 0.2 * time, 0.3)))
entry <- round(runif(n, 0.1, 1), 2)
ends <- cbind(rweibull(n, 1.5, c(9, 4)[class] * exp(-0.3 * d$risk[!duplicated(id)])), rexp(n, 0.08), runif(n, 4, 9))
d$entry <- entry[id]; d$exit <- round(entry + apply(ends, 1, min), 3)[id]; d$status <- (apply(ends, 1, which.min) %% 3)[id]
d$dead <- +(d$status == 1)

fitted <- function(fit) {
  stopifnot(fit$conv == 1)
  list(logLikelihood = fit$loglik, parameters = length(fit$best), estimates = as.list(setNames(fit$best, make.unique(names(fit$best)))),
    errors = as.list(setNames(sqrt(diag(VarCov(fit))), make.unique(names(fit$best)))))
}
other <- function(fit, estimates) list(logLikelihood = as.numeric(logLik(fit)), parameters = attr(logLik(fit), "df"), estimates = unname(estimates))
adaptive <- function(fixed, random, family, ...) {
  fit <- GLMMadaptive::mixed_model(fixed, random, d, family, nAGQ = 15, iter_EM = 10, ...)
  other(fit, GLMMadaptive::fixef(fit))
}
mixture <- function(formula, family) {
  fit <- stepFlexmix(formula, data = d, k = 2, nrep = 5, model = FLXMRglm(family = family), control = list(tolerance = 1e-12, iter.max = 2000), verbose = FALSE)
  other(fit, c(parameters(fit)[, order(-prior(fit))]))
}

ar <- hlme(y ~ time, random = ~1, cor = AR(time), subject = "id", data = d)
bm <- hlme(y ~ time, random = ~1, cor = BM(time), subject = "id", data = d)
knots <- quantile(d$skewed, 1:3 / 4)
spline <- lcmm(skewed ~ time, random = ~time, subject = "id", data = d, link = "5-manual-splines", intnodes = knots)
weibull <- Jointlcmm(y ~ time, random = ~1, subject = "id", data = d, survival = Surv(entry, exit, status) ~ cause(risk), logscale = TRUE)
cuts <- with(d[!duplicated(id), ], median(exit[dead == 1]))
pieces <- Jointlcmm(y ~ time, random = ~1, subject = "id", data = d, survival = Surv(exit, dead) ~ 1, hazard = "3-manual-piecewise", hazardnodes = cuts)
joint <- Jointlcmm(y ~ time, mixture = ~time, random = ~1, subject = "id", data = d, ng = 2, survival = Surv(entry, exit, status) ~ cause(risk), logscale = TRUE, B = weibull)
first <- hlme(y ~ time, mixture = ~time, random = ~1, subject = "id", data = d, ng = 2, B = c(0.4, 10, 14, -0.3, 1, 1, 1))
another <- hlme(other ~ time, mixture = ~time, random = ~1, subject = "id", data = d, ng = 2, B = c(0.4, 5, 3, 0.2, 0.2, 0.5, 0.6), maxiter = 0)
binary <- glmer(yes ~ time + (1 | id), d, binomial, nAGQ = 25)
inflated <- glmmTMB(inflated ~ time, d, nbinom2, ziformula = ~1)
rounded <- survreg(Surv(ifelse(score == 0, NA, score - 0.5), ifelse(score == 8, NA, score + 0.5), type = "interval2") ~ time, d, dist = "gaussian")

results <- list(
  data = d,
  autoregressive = fitted(hlme(y ~ time, mixture = ~time, random = ~1, cor = AR(time), subject = "id", data = d, ng = 2, B = ar)),
  brownian = fitted(hlme(y ~ time, mixture = ~time, random = ~1, cor = BM(time), subject = "id", data = d, ng = 2, B = bm)),
  bend = fitted(hlme(y ~ time + I(time^2), random = ~ time + I(time^2), subject = "id", data = d)),
  spline = fitted(lcmm(skewed ~ time, mixture = ~time, random = ~time, subject = "id", data = d, ng = 2, link = "5-manual-splines", intnodes = knots, B = spline)),
  ordered = fitted(lcmm(grade ~ time, random = ~1, subject = "id", data = d, link = "thresholds")),
  weibull = fitted(joint),
  piecewise = fitted(Jointlcmm(y ~ time, mixture = ~time, random = ~1, subject = "id", data = d, ng = 2, survival = Surv(exit, dead) ~ 1, hazard = "3-manual-piecewise", hazardnodes = cuts, hazardtype = "PH", B = pieces)),
  several = fitted(mpjlcmm(list(first, another), subject = "id", ng = 2, data = d, B = c(0.4, 10, 14, -0.3, 1, 1, 1, 5, 3, 0.2, 0.2, 0.7, 0.6))),
  binary = other(binary, fixef(binary)),
  binarySlope = adaptive(yes ~ time, ~ time | id, binomial()),
  exposure = adaptive(count ~ time + offset(log(days)), ~ time | id, poisson()),
  inflated = other(inflated, fixef(inflated)$cond),
  inflatedLevel = adaptive(inflated ~ time, ~ 1 | id, GLMMadaptive::zi.negative.binomial(), zi_fixed = ~1),
  censored = adaptive(cbind(limited, +(limited == 0)) ~ time, ~ time | id, GLMMadaptive::censored.normal()),
  rounded = other(rounded, coef(rounded)),
  binaryClasses = mixture(cbind(classYes, 1 - classYes) ~ time | id, "binomial"),
  countClasses = mixture(classCount ~ time | id, "poisson")
)
write_json(results, "test/reference/latent-class.json", dataframe = "columns", auto_unbox = TRUE, digits = 8)
