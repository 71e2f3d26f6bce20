library(survival)

dataset <- function(name) read.csv(file.path("data", paste0(name, ".csv")))

write_reference <- function(name, values) {
  values$survival_version <- as.character(packageVersion("survival"))
  json <- jsonlite::toJSON(values, digits = I(15), auto_unbox = TRUE, na = "null")
  writeLines(json, file.path("tests", "reference", paste0(name, ".json")))
}
