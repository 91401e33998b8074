# Fits pscl's zero-inflated negative binomial for regression.py: Rscript regression.R FILE FORMULA
suppressMessages(library(pscl))
given <- commandArgs(trailingOnly = TRUE)
households <- read.csv(given[1])
spent <- system.time(fit <- zeroinfl(as.formula(given[2]), data = households, dist = "negbin"))
cat(spent[["user.self"]] + spent[["sys.self"]], format(fit$loglik, digits = 12), "\n")
