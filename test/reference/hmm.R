# Writes hmm.json: Rscript test/reference/hmm.R
library(HiddenMarkov)
chances <- matrix(c(0.8, 0.15, 0.05, 0.1, 0.75, 0.15, 0.05, 0.1, 0.85), 3, byrow = TRUE)
first <- rep(1 / 3, 3)
control <- bwcontrol(maxiter = 5000, tol = 1e-10, prt = FALSE)
fitted <- function(start) {
  fit <- BaumWelch(start, control)
  list(x = fit$x, logLikelihood = fit$LL, transitions = fit$Pi, parameters = fit$pm, path = Viterbi(fit))
}

amounts <- simulate(dthmm(NULL, chances, first, "norm", list(mean = c(10, 13, 16), sd = c(1, 1.3, 0.8))), 300, seed = 1)
amounts$x <- round(amounts$x, 3)

# A binomial with one trial is a pair of symbols.
symbols <- simulate(dthmm(NULL, matrix(c(0.9, 0.1, 0.1, 0.9), 2), c(0.5, 0.5), "binom",
                          list(prob = c(0.1, 0.85)), list(size = rep(1, 300))), 300, seed = 1)

jsonlite::write_json(list(amounts = fitted(amounts), symbols = fitted(symbols)),
                     "test/reference/hmm.json", digits = 10, auto_unbox = TRUE)
