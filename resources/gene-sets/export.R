# Writes go-human.json.gz: Rscript resources/gene-sets/export.R
# Needs Debian's r-bioc-go.db, r-bioc-org.hs.eg.db and r-cran-jsonlite.
suppressMessages({
  library(GO.db)
  library(org.Hs.eg.db)
})

# A term holds the genes of all its descendants, whatever the evidence code.
members <- lapply(as.list(org.Hs.egGO2ALLEGS), unique)
entrez <- sort(as.integer(unique(unlist(members))))
symbols <- unlist(as.list(org.Hs.egSYMBOL))[as.character(entrez)]
ensembl <- as.list(org.Hs.egENSEMBL)[as.character(entrez)]
# An Ensembl id that stands for several genes is left out.
all_ensembl <- unlist(ensembl, use.names = FALSE)
ambiguous <- all_ensembl[duplicated(all_ensembl)]
owner <- rep(seq_along(entrez), lengths(ensembl))
usable <- !is.na(all_ensembl) & !all_ensembl %in% ambiguous
ensembl <- split(all_ensembl[usable], factor(owner[usable], seq_along(entrez)))
genes <- lapply(seq_along(entrez), function(at) c(symbols[[at]], entrez[at], ensembl[[at]]))

members <- members[lengths(members) >= 10 & lengths(members) <= 500]
terms <- Term(GOTERM)
branch <- c(BP = "biological process", MF = "molecular function", CC = "cellular component")
branches <- setNames(branch[Ontology(GOTERM)], names(terms))
sets <- lapply(names(members), function(id) {
  positions <- sort(match(as.integer(members[[id]]), entrez)) - 1L
  list(name = terms[[id]], description = paste0(id, ", ", branches[[id]]), steps = diff(c(0L, positions)))
})

about <- function(database, key) {
  table <- metadata(database)
  table$value[table$name == key]
}
credit <- sprintf(
  paste(
    "Human Gene Ontology sets of 10 to 500 genes. Gene Ontology Consortium, release %s (CC BY 4.0),",
    "with NCBI Gene annotations of %s, from the Bioconductor packages GO.db %s and org.Hs.eg.db %s",
    "by Marc Carlson (Artistic-2.0)."
  ),
  about(GO.db, "GOSOURCEDATE"), about(org.Hs.eg.db, "EGSOURCEDATE"),
  packageVersion("GO.db"), packageVersion("org.Hs.eg.db")
)
file <- gzfile("resources/gene-sets/go-human.json.gz", "w", compression = 9)
writeLines(jsonlite::toJSON(list(credit = credit, genes = genes, sets = sets), auto_unbox = TRUE), file)
close(file)
cat(credit, length(genes), "genes,", length(sets), "sets\n")
