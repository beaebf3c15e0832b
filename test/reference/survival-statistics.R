# Writes survival-statistics.json: Rscript test/reference/survival-statistics.R
library(survival)
set.seed(1)
n <- 90
d <- data.frame(age = round(rnorm(n, 60, 10)), group = sample(3, n, TRUE))
# Whole-number times give many ties, and some times of 0.
d$time <- floor(rexp(n, exp(0.03 * (d$age - 60) + 0.5 * d$group) / 40))
d$event <- rbinom(n, 1, 0.7)
curve <- function(rows) {
  fit <- survfit(Surv(time, event) ~ 1, data = rows)
  list(time = fit$time, atRisk = fit$n.risk, survival = fit$surv, low = fit$lower, high = fit$upper,
       median = unname(summary(fit)$table[c("median", "0.95LCL", "0.95UCL")]))
}
cox <- coxph(Surv(time, event) ~ age + I(group == 2) + I(group == 3), data = d, ties = "efron")
rank <- survdiff(Surv(time, event) ~ group, data = d)
agreement <- function(fit) c(fit$concordance, sqrt(fit$var))
# The same times in tenths, as the difference of two ages: equal times now differ in their last bits.
entry <- d$age + (seq_len(n) %% 10) / 10
blurred <- transform(d, time = (entry + time / 10) - entry)
stopifnot(length(unique(blurred$time)) > length(unique(d$time)))
jsonlite::write_json(list(
  data = as.list(d),
  curves = lapply(1:3, function(g) curve(d[d$group == g, ])),
  logRank = c(rank$chisq, rank$pvalue),
  cox = list(coefficients = unname(coef(cox)), errors = unname(sqrt(diag(vcov(cox)))), logLikelihoods = cox$loglik),
  concordance = agreement(concordance(Surv(time, event) ~ age, data = d)),
  stratified = agreement(concordance(Surv(time, event) ~ age + strata(group), data = d)),
  blurred = list(
    survival = curve(blurred)$survival,
    logRank = survdiff(Surv(time, event) ~ group, data = blurred)$chisq,
    cox = unname(coef(coxph(Surv(time, event) ~ age, data = blurred))),
    concordance = agreement(concordance(Surv(time, event) ~ age, data = blurred))
  )
), "test/reference/survival-statistics.json", digits = NA, na = "null")
