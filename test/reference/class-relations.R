# Writes class-relations.json: lcmm's externVar on a small simulated cohort, which is saved with the results.
# Run from the project's root: Rscript test/reference/class-relations.R
suppressMessages({library(lcmm); library(survival); library(jsonlite)})
set.seed(1)
n <- 160
class <- sample(1:3, n, replace = TRUE, prob = c(0.2, 0.3, 0.5))
death <- rexp(n, c(0.05, 0.15, 0.08)[class])
s <- data.frame(id = seq_len(n), x = round(rnorm(n, c(-0.6, 0.6, 0)[class]), 2),
  z = round(rnorm(n, c(1, 1, 0)[class]), 2), ill = rbinom(n, 1, c(0.6, 0.5, 0.25)[class]),
  months = round(pmin(death, 8), 3) + 0.001, died = as.integer(death < 8))
d <- data.frame(id = rep(s$id, each = 4), t = 0:3)
d$y <- round(c(20, 28, 20)[class[d$id]] + rnorm(n, 0, 2)[d$id] + c(2.5, -2, 0)[class[d$id]] * d$t + rnorm(nrow(d), 0, 2), 1)
both <- merge(d, s)
both$z[both$t > 0] <- NA

primary <- hlme(y ~ t, mixture = ~t, random = ~1, subject = "id", data = d, ng = 3,
  B = c(-0.9, -0.5, 20, 28, 20, 2.5, -2, 0, 4, 2), convB = 1e-8, convL = 1e-8, convG = 1e-8)
# The second step's own parameters, with the standard errors from the joint likelihood's Hessian.
own <- function(fit) {
  stopifnot(fit$conv == 1)
  list(names = names(fit$best), estimates = unname(fit$best), errors = unname(sqrt(diag(VarCov(fit)))))
}
ends <- s$months[s$died == 1]
pieces <- floor(length(ends) / 15)
# lcmm counts an event at a node in the later piece, and we in the earlier.
nodes <- unname(quantile(ends, seq_len(pieces - 1) / pieces)) + 1e-7
hazard <- paste0(pieces + 1, "-manual-piecewise")
results <- list(
  visits = d, subjects = s, logLikelihood = primary$loglik,
  predictor = own(externVar(primary, classmb = ~x, subject = "id", data = both, method = "twoStageJoint")),
  continuous = own(externVar(primary, fixed = z ~ 1, mixture = ~1, subject = "id", data = both, method = "twoStageJoint")),
  survival = own(externVar(primary, survival = Surv(months, died) ~ 1, hazard = hazard, hazardnodes = nodes,
    hazardtype = "PH", logscale = TRUE, B = c(rep(-3, pieces), -0.5, 1), subject = "id", data = both, method = "twoStageJoint")),
  # externVar's two stages take no yes/no outcome, so the same likelihood is maximised here.
  chances = plogis(optim(c(0, 0, 0), function(b) {
    each <- outer(s$ill, plogis(b), function(ill, chance) dbinom(ill, 1, chance))
    -sum(log(rowSums(primary$pprob[, 3:5] * each)))
  }, method = "BFGS", control = list(reltol = 1e-14))$par)
)
write_json(results, "test/reference/class-relations.json", dataframe = "columns", auto_unbox = TRUE, digits = 8)
