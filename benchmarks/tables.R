# Row shares and tests for tables.py: Rscript tables.R FILE OUTCOME BY...
suppressMessages(library(survey))
options(survey.lonely.psu = "adjust")
given <- commandArgs(trailingOnly = TRUE)
households <- read.csv(given[1], na.strings = "")
variables <- given[-1]
households[variables] <- lapply(households[variables], factor)
design <- svydesign(~cluster, strata = ~stratum, weights = ~weight, data = households, nest = TRUE)

block <- function(by) {
  known <- design[complete.cases(households[c(variables[1], by)]), ]
  shares <- svyby(reformulate(variables[1]), reformulate(by), known, svymean)
  c(svychisq(reformulate(c(variables[1], by)), known)$statistic, sum(SE(shares)))
}
spent <- system.time(blocks <- sapply(variables[-1], block))
cat(spent[["user.self"]] + spent[["sys.self"]], format(blocks, digits = 12), "\n")
