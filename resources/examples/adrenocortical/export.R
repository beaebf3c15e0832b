# Writes expression.tsv.gz and patients.csv. Run in this folder: Rscript export.R
suppressMessages(library(MultiAssayExperiment))
data(miniACC)

byPatient <- function(name) {
  values <- assay(miniACC, name)
  colnames(values) <- substr(colnames(values), 1, 12)
  values
}
genes <- byPatient("RNASeq2GeneNorm")
reads <- byPatient("miRNASeqGene")
ids <- intersect(colnames(genes), colnames(reads))

# The filter does not look at the outcome.
perMillion <- 1e6 * prop.table(reads[, ids], 2)
expressed <- apply(perMillion, 1, median) >= 1
values <- log2(1 + rbind(genes[, ids], perMillion[expressed, ]))
write.table(data.frame(gene = rownames(values), round(values, 3), check.names = FALSE),
  gzfile("expression.tsv.gz"), sep = "\t", quote = FALSE, row.names = FALSE)

clinical <- with(as.data.frame(colData(miniACC))[ids, ], data.frame(
  patient = patientID,
  survival_days = ifelse(vital_status == 1, days_to_death, days_to_last_followup),
  status = ifelse(vital_status == 1, "dead", "alive"),
  age = years_to_birth, sex = gender, stage = toupper(sub("stage ", "", pathologic_stage)),
  published_C1A_C1B = C1A.C1B, published_mRNA = mRNA_K4, published_miRNA = miRNA.cluster,
  published_methylation = MethyLevel, published_COC = COC))
write.csv(clinical, "patients.csv", quote = FALSE, row.names = FALSE, na = "")
cat(length(ids), "patients,", sum(clinical$status == "dead"), "deaths,", nrow(genes), "genes,", sum(expressed), "microRNAs\n")
