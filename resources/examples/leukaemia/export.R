# Writes expression.tsv.gz and samples.csv. Run in this folder: Rscript export.R
suppressMessages(library(org.Hs.eg.db))
data(golub, package = "multtest")

# A probe set is named after a GenBank accession, as in M27891_at or X95735_s_at.
accession <- sub("[_-].*", "", golub.gnames[, 3])
genes <- mget(accession, org.Hs.egACCNUM2EG, ifnotfound = NA)
gene <- vapply(genes, function(ids) if (length(ids) == 1) as.character(ids) else NA_character_, "")
mapped <- which(!is.na(gene))
symbol <- unlist(mget(gene[mapped], org.Hs.egSYMBOL))

# Of several probe sets for one gene, keep the most variable.
by_variance <- order(-apply(golub[mapped, ], 1, var))
kept <- sort(by_variance[!duplicated(symbol[by_variance])])

samples <- sprintf("S%02d", seq_len(ncol(golub)))
values <- round(golub[mapped[kept], ], 3)
colnames(values) <- samples
write.table(data.frame(gene = symbol[kept], values), gzfile("expression.tsv.gz"),
  sep = "\t", quote = FALSE, row.names = FALSE)
write.csv(data.frame(sample = samples, diagnosis = c("ALL", "AML")[golub.cl + 1]), "samples.csv",
  quote = FALSE, row.names = FALSE)
cat(length(mapped), "of", nrow(golub), "probe sets mapped to", length(kept), "genes\n")
