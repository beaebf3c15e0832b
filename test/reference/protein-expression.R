# Writes protein-expression.json: Rscript test/reference/protein-expression.R
set.seed(1)
rows <- cbind(1, sample(2:4, 30, TRUE), sample(1:2, 30, TRUE), sample(7:25, 30, TRUE), round(runif(30, 2, 5), 2))
response <- round(drop(rows %*% c(0.1, 0.2, -0.1, 0.01, 0)) + 0.2 * rt(30, 2), 4)
robust <- MASS::rlm(rows, response, psi = MASS::psi.bisquare, acc = 1e-12, maxit = 500)

draws <- round(c(rnorm(35), rnorm(15, 2, 0.5)), 4)
heights <- round(dnorm(draws) + rnorm(50, 0, 0.05), 4)
points <- c(-1, 0, 0.7, 2)
smooth <- loess(heights ~ draws, span = 0.75, degree = 2, surface = "direct")

degrees <- rep(5, 40)
variances <- signif(3 / rchisq(40, 4) * rchisq(40, degrees) / degrees, 5)
prior <- limma::fitFDist(variances, degrees)

bessel <- expand.grid(order = c(-6.5, -0.853, 0, 0.5, 3.2), x = c(1e-5, 0.05, 1, 30, 2000))
bessel$log <- log(besselK(bessel$x, abs(bessel$order), expon.scaled = TRUE)) - bessel$x

light <- round(rnorm(16, 14, 2), 3)
gapTest <- t.test(light[1:11], light[12:16], var.equal = TRUE)

jsonlite::write_json(list(
  bisquare = list(rows = rows, response = response, coefficients = unname(coef(robust))),
  smoothing = list(draws = draws, heights = heights, points = points,
    loess = unname(predict(smooth, data.frame(draws = points))), bandwidth = bw.SJ(draws, nb = 1e5, tol = 1e-8)),
  prior = list(degrees = degrees, variances = variances, variance = prior$scale, priorDegrees = prior$df2),
  bessel = bessel,
  gaps = list(light = light, complete = 11, p = gapTest$p.value)
), "test/reference/protein-expression.json", auto_unbox = TRUE, digits = 12)
