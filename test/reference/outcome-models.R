# Writes outcome-models.json: Rscript test/reference/outcome-models.R
suppressMessages({ library(survival); library(coxphf); library(cmprsk) })
set.seed(2)
n <- 120
d <- data.frame(group = sample(3, n, TRUE, c(0.5, 0.3, 0.2)), age = round(rnorm(n, 60, 10)),
                stage = sample(c("I", "II", "III"), n, TRUE), arm = sample(c("control", "drug"), n, TRUE))
risk <- with(d, 0.03 * (age - 60) + 0.4 * group - 0.8 * (arm == "drug") * (group == 2))
# Whole-number times tie events, competing events and censoring with each other.
d$time <- ceiling(rexp(n, exp(risk) / 40))
d$status <- sample(0:2, n, TRUE, c(0.25, 0.55, 0.2))
d$response <- rbinom(n, 1, plogis(risk - 0.7))
d$amount <- round(rnorm(n, 2 * risk), 2)
# Outcomes that the third group never has.
d$spared <- as.integer(d$status == 1 & d$group != 3)
d$age[c(5, 17)] <- NA
data <- as.list(d)
d$group <- factor(d$group)
full <- na.omit(d)

wald <- function(estimate, error, degrees = Inf) unname(cbind(
  estimate, estimate - qt(0.975, degrees) * error, estimate + qt(0.975, degrees) * error,
  2 * pt(-abs(estimate / error), degrees)))
effects <- function(fit, degrees = Inf) wald(coef(fit), sqrt(diag(vcov(fit))), degrees)
cox <- function(terms, rows = full) coxph(reformulate(terms, "Surv(time, status == 1)"), rows)
adjusted <- cox("group + age + stage")
logistic <- glm(response ~ group + age + stage, binomial, full, control = list(epsilon = 1e-14))
linear <- lm(amount ~ group + age + stage, full)
design <- model.matrix(~ group + age + stage, full)
fineGray <- crr(full$time, full$status, design[, -1], gtol = 1e-12, maxiter = 50)
firth <- coxphf(Surv(time, spared) ~ group + age + stage, full, epsilon = 1e-9, gconv = 1e-9, maxit = 500)

# Firth's logistic regression, by a general optimiser on its definition.
standard <- cbind(1, scale(design[, -1]))
spreads <- apply(design, 2, sd)
penalised <- function(beta) {
  chance <- plogis(drop(standard %*% beta))
  sum(dbinom(full$spared, 1, chance, log = TRUE)) +
    determinant(crossprod(standard * sqrt(chance * (1 - chance))))$modulus[1] / 2
}
summit <- function(at = NULL, value = NULL) {
  whole <- function(free) if (is.null(at)) free else append(free, value, at - 1)
  nlminb(numeric(6 - length(at)), function(free) -penalised(whole(free)), control = list(rel.tol = 1e-14))
}
best <- summit()
firthLogistic <- t(sapply(2:6, function(at) {
  fall <- function(value) 2 * (summit(at, value)$objective - best$objective)
  limit <- function(side) uniroot(function(value) fall(value) - qchisq(0.95, 1), best$par[at] + c(0, 3 * side), tol = 1e-9)$root
  c(c(best$par[at], limit(-1), limit(1)) / spreads[[at]], pchisq(fall(0), 1, lower.tail = FALSE))
}))

times <- c(5, 12, 20)
curves <- summary(survfit(Surv(time, status == 1) ~ group, d), times = times)
incidence <- cuminc(d$time, d$status, d$group)
atTimes <- timepoints(incidence, times)
jsonlite::write_json(list(
  data = data, times = times,
  survivalAt = unname(cbind(curves$surv, curves$lower, curves$upper)),
  followUp = unname(summary(survfit(Surv(time, status == 0) ~ 1, d))$table[c("median", "0.95LCL", "0.95UCL")]),
  alone = rbind(effects(cox("group", d)), effects(cox("age", d)), effects(cox("stage", d))),
  adjusted = effects(adjusted),
  adjustedP = anova(cox("age + stage"), adjusted)[2, 4],
  proportional = unname(cox.zph(adjusted)$table),
  firth = unname(cbind(coef(firth), log(firth$ci.lower), log(firth$ci.upper), firth$prob)),
  withinGroups = effects(cox("age + group + group:arm"))[4:6, ],
  interactionP = anova(cox("age + group + arm"), cox("age + group * arm"))[2, 4],
  incidence = unname(atTimes$est[1:3, ]), incidenceVariance = unname(atTimes$var[1:3, ]),
  gray = unname(incidence$Tests[, c("stat", "pv")]),
  fineGray = wald(fineGray$coef, sqrt(diag(fineGray$var))),
  logistic = effects(logistic)[-1, ], logisticP = drop1(logistic, test = "LRT")["group", "Pr(>Chi)"],
  firthLogistic = firthLogistic,
  linear = effects(linear, linear$df.residual)[-1, ], linearP = drop1(linear, test = "F")["group", "Pr(>F)"]
), "test/reference/outcome-models.json", digits = I(12), auto_unbox = TRUE, na = "null")
