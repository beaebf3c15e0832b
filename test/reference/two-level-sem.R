# Rscript test/reference/two-level-sem.R writes two-level-sem.json: lavaan's fits of a linear model
# to complete data (predictors freely correlated between waves) and to the same data with gaps (not).
library(lavaan)
set.seed(1)
n <- 200
waves <- 1:3
items <- c("y1", "y2", "y3", "x1", "x2", "x3")
loading <- rep(c(1, 0.9, -0.7), 2)
trait <- rep(1:2, each = 3)
age <- round(rnorm(n), 1)
stable <- MASS::mvrnorm(n, c(0, 0), matrix(c(1, 0.3, 0.3, 1), 2))
person <- t(t(stable[, trait]) * loading * c(1, 0.5, 0.6)) + rnorm(6 * n, 0, 0.5)
lasting <- rnorm(n, 0, 0.5)
outcome <- 0
long <- NULL
for (wave in waves) {
  predictor <- lasting + rnorm(n)
  outcome <- 0.4 * outcome + 0.6 * predictor + 0.3 * age + rnorm(n, 0, 0.8)
  answers <- wave / 4 + person + t(t(cbind(outcome, predictor)[, trait]) * loading) + rnorm(6 * n, 0, 0.7)
  colnames(answers) <- items
  long <- rbind(long, data.frame(id = 1:n, wave, age, round(answers, 2)))
}
# Few patterns keep lavaan quick: y2 lacks at wave 2 for some subjects, and x1 at wave 3 for others.
gaps <- c(nrow(long) + n + 1:60, 3 * nrow(long) + 2 * n + 41:100)

at <- function(names, wave) paste(paste0(names, "_", wave), collapse = " + ")
model <- c(
  sapply(waves, function(w) sprintf("y_%d =~ %s; x_%d =~ %s", w, at(items[1:3], w), w, at(items[4:6], w))),
  sprintf("y_%d ~ x_%d + b * age", waves, waves),
  "y_2 ~ y_1; y_3 ~ y_2",
  sprintf("s%s =~ 1 * %s_1 + 1 * %s_2 + 1 * %s_3", items, items, items, items),
  "Y =~ sy1 + sy2 + sy3; X =~ sx1 + sx2 + sx3; Y ~~ X"
)
shown <- c(
  "y_1~x_1" = "effect: X → Y, wave 1", "y_3~x_3" = "effect: X → Y, wave 3",
  "y_1~age" = "effect: age → Y", "y_3~y_2" = "effect: previous Y → Y, wave 3",
  "x_2=~x3_2" = "loading: X → x3, wave 2", "Y=~sy2" = "stable loading: Y → y2",
  "Y~~X" = "stable covariance: Y ↔ X", "X~~X" = "stable variance: X",
  "x_3~~x_3" = "trait variance: X, wave 3", "y1_2~~y1_2" = "error variance: y1, wave 2"
)
fitted <- function(long, model, start = "default") {
  wide <- reshape(long, idvar = c("id", "age"), timevar = "wave", direction = "wide", sep = "_")
  fit <- lavaan(paste(model, collapse = "\n"), wide, auto.var = TRUE, auto.fix.first = TRUE,
                int.ov.free = TRUE, meanstructure = TRUE, missing = "ml", information = "observed",
                baseline = FALSE, start = start)
  stopifnot(lavInspect(fit, "converged"))
  table <- parameterEstimates(fit)
  rows <- match(names(shown), paste0(table$lhs, table$op, table$rhs))
  list(estimates = table$est[rows], errors = table$se[rows], logLikelihood = as.numeric(logLik(fit)), fit = fit)
}
gappy <- long
gappy[items] <- replace(as.matrix(long[items]), gaps, NA)
jsonlite::write_json(
  list(columns = as.list(long), gaps = gaps - 1, names = unname(shown),
       complete = fitted(long, c(model, "x_1 ~~ x_2 + x_3; x_2 ~~ x_3"))[1:3],
       gappy = fitted(gappy, model, fitted(long, model)$fit)[1:3]),
  "test/reference/two-level-sem.json", digits = 8, auto_unbox = TRUE
)
