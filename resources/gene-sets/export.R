# Writes go-human.json.gz: Rscript resources/gene-sets/export.R babelgene_22.9.tar.gz
# Needs Debian's r-bioc-go.db, r-bioc-org.hs.eg.db and r-cran-jsonlite, and that source package from CRAN.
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

# Former symbols and synonyms, unless they are now a gene's symbol or stand for several genes.
synonyms <- toTable(org.Hs.egALIAS2EG)
synonyms <- unique(data.frame(gene = synonyms$gene_id, name = toupper(synonyms$alias_symbol)))
synonyms <- synonyms[!synonyms$name %in% toupper(toTable(org.Hs.egSYMBOL)$symbol), ]
# The families that were renamed because spreadsheets took them for dates have one meaning.
renamed <- sub("^SEPTIN", "SEPT", sub("^MARCHF", "MARCH", sub("^MTARC", "MARC", symbols)))
heir <- entrez[match(synonyms$name, renamed)]
synonyms <- synonyms[is.na(heir) | heir == synonyms$gene, ]
isClear <- !synonyms$name %in% synonyms$name[duplicated(synonyms$name)]
synonyms <- synonyms[isClear & grepl("^[A-Z][A-Z0-9.-]{2,}$", synonyms$name), ]
byGene <- function(ids, gene) unname(tapply(ids, factor(gene, entrez), paste, collapse = " ", default = ""))
former <- byGene(synonyms$name, synonyms$gene)

untar(commandArgs(TRUE)[1], "babelgene/R/sysdata.rda", exdir = tempdir())
load(file.path(tempdir(), "babelgene/R/sysdata.rda"))
# A gene's orthologue is the human gene that most databases give, if at least three do and none ties.
orthologuesOf <- function(taxon) {
  pairs <- subset(orthologs_df, taxon_id == taxon & support_n >= 3 & !is.na(symbol))
  pairs <- pairs[pairs$support_n == ave(pairs$support_n, pairs$symbol, FUN = max), ]
  ids <- unique(data.frame(id = c(pairs$symbol, pairs$entrez, pairs$ensembl), gene = pairs$human_entrez))
  ids <- ids[!is.na(ids$id) & !grepl(" ", ids$id) & !ids$id %in% ids$id[duplicated(ids$id)], ]
  byGene(ids$id, ids$gene)
}
orthologues <- lapply(c(mouse = 10090, rat = 10116), orthologuesOf)
# Only to recognise these species by.
foreign <- lapply(c(yeast = 4932, "fruit fly" = 7227, worm = 6239, zebrafish = 7955), function(taxon) {
  sort(unique(subset(orthologs_df, taxon_id == taxon)$symbol), method = "radix")
})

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
bundle <- list(
  credit = credit, genes = genes, sets = sets, former = former, orthologues = orthologues, foreign = foreign
)
writeLines(jsonlite::toJSON(bundle, auto_unbox = TRUE), file)
close(file)
cat(credit, length(genes), "genes,", length(sets), "sets\n")
