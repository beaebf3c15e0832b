# Writes prediction-accuracy.json: Rscript test/reference/prediction-accuracy.R
suppressMessages({library(survival); library(riskRegression); library(prodlim)})
set.seed(1)
n <- 90
stage <- rnorm(n)
marker <- stage / 2 + rnorm(n)
ending <- 30 * rexp(n, exp(marker))
censoring <- runif(n, 2, 80)
horizon <- 24
model <- round(1 - exp(-horizon / 30 * exp(0.8 * marker)), 2) * 0.98 + 0.01
clinical <- round(plogis(stage / 2), 2)

figures <- function(scores, measure) {
  list(model = unlist(scores$score[model == "model", c(measure, "se"), with = FALSE], use.names = FALSE),
    gain = unlist(scores$contrasts[model == "model" & reference == "clinical",
      c(paste0("delta.", measure), "se"), with = FALSE], use.names = FALSE))
}
scored <- function(formula, data, ...) {
  scores <- Score(list(clinical = clinical, model = model), formula, data, null.model = FALSE, ...)
  list(auc = figures(scores$AUC, "AUC"), brier = figures(scores$Brier, "Brier"))
}
survival <- function(name, rounded) {
  time <- pmin(rounded(ending), rounded(censoring))
  status <- as.integer(rounded(ending) <= rounded(censoring))
  slope <- coxph(Surv(time, status * (time <= horizon)) ~ log(-log(1 - model)))
  curve <- summary(survfit(Surv(time, status) ~ 1, conf.type = "log-log"), times = horizon)
  c(list(name = name, time = time, status = status, slope = unname(c(coef(slope), confint(slope))),
    ratio = (1 - c(curve$surv, curve$upper, curve$lower)) / mean(model)),
    scored(Hist(time, status) ~ 1, data.frame(time, status), times = horizon))
}
y <- as.integer(ending < horizon)
slope <- glm(y ~ qlogis(model), binomial, control = list(epsilon = 1e-14))

jsonlite::write_json(list(horizon = horizon, model = model, clinical = clinical,
  cases = list(survival("distinct times", function(time) round(time, 4)),
    survival("tied times", function(time) 2 * ceiling(time / 2)),
    c(list(name = "yes or no", y = y, slope = unname(c(coef(slope)[2], confint.default(slope)[2, ]))),
      scored(y ~ 1, data.frame(y))))
), "test/reference/prediction-accuracy.json", digits = I(10), auto_unbox = TRUE)
