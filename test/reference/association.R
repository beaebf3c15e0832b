# Writes association.json: Rscript test/reference/association.R
set.seed(1)
n <- 120
d <- data.frame(group = sample(3, n, TRUE), pair = sample(2, n, TRUE))
d$amount <- round(rnorm(n, 0.3 * d$group), 1)
d$sex <- rbinom(n, 1, 0.25 * d$pair)
d$rare <- sample(4, n, TRUE, c(0.6, 0.3, 0.05, 0.05))
ranked <- kruskal.test(amount ~ group, d)
pearson <- chisq.test(d$group, d$sex)
p <- c(runif(12)^3, 0.04, 0.04, 1)
urns <- data.frame(hits = c(0, 1, 5, 40, 150, 8), total = c(100, 20000, 2000, 20000, 20000, 12),
                   marked = c(10, 10, 40, 300, 500, 9), drawn = c(10, 15, 100, 200, 200, 10))
urns$p <- with(urns, phyper(hits - 1, marked, total - marked, drawn, lower.tail = FALSE))
jsonlite::write_json(list(
  data = as.list(d),
  kruskal = c(ranked$p.value, sqrt(ranked$statistic / (n - 1))),
  pearson = c(pearson$p.value, sqrt(pearson$statistic / n)),
  fisher = fisher.test(d$pair, d$sex)$p.value,
  permuted = chisq.test(d$group, d$rare, simulate.p.value = TRUE, B = 1e5)$p.value,
  p = p, adjusted = p.adjust(p, "BH"), urns = urns
), "test/reference/association.json", digits = NA, auto_unbox = TRUE)
