# Writes expression.tsv.gz and samples.csv. Run in this folder: Rscript export.R
suppressMessages(library(ALL))
data(ALL)

patients <- pData(ALL)
day <- function(column) as.Date(patients[[column]], "%m/%d/%Y")
days <- as.numeric(day("date last seen") - day("date.cr"))
followed <- !is.na(days) & !is.na(patients$relapse)

# The filter does not look at the outcome.
values <- exprs(ALL)[, followed]
values <- values[sort(order(-apply(values, 1, var))[1:2000]), ]
samples <- paste0("P", colnames(values))
colnames(values) <- samples
write.table(data.frame(probe = rownames(values), round(values, 3)), gzfile("expression.tsv.gz"),
  sep = "\t", quote = FALSE, row.names = FALSE)

clinical <- with(patients, data.frame(
  days_in_remission = days, status = ifelse(relapse, "relapsed", "censored"), age, sex,
  lineage = substr(BT, 1, 1), molecular_type = mol.biol))
write.csv(cbind(sample = samples, clinical[followed, ]), "samples.csv", quote = FALSE, row.names = FALSE)
