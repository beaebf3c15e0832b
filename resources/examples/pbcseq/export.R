# Writes pbcseq.csv from the survival package. Run in this folder: Rscript export.R
visits <- survival::pbcseq
visits$years <- round(visits$day / 365.25, 5)
visits$logbili <- round(log(visits$bili), 5)
visits$age <- round(visits$age, 1)
visits$status <- c("censored", "transplant", "dead")[visits$status + 1]
first <- c("id", "years", "logbili")
write.csv(visits[c(first, setdiff(names(visits), first))], "pbcseq.csv", row.names = FALSE, quote = FALSE, na = "")
