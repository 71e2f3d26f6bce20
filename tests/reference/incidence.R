# Cumulative incidence from the multi-state form of survfit.
source("tests/reference/common.R")

scales <- c(linear = "plain", log = "log", "log-log" = "log-log", arcsine = "arcsin")

describe <- function(time, cause, entry = NULL, weights = rep(1, length(time))) {
  # survfit reads weights as sampling weights, so counts are given to it as repeated rows.
  rows <- rep(seq_along(time), weights)
  causes <- sort(setdiff(unique(cause), "censored"))
  state <- factor(cause[rows], c("censored", causes))
  y <- if (is.null(entry)) Surv(time[rows], state) else Surv(entry[rows], time[rows], state)
  fits <- lapply(scales, function(type) survfit(y ~ 1, id = seq_along(rows), conf.type = type))
  fit <- fits[[1]]
  kept <- which(rowSums(fit$n.event) > 0)
  some <- kept[unique(round(seq(1, length(kept) - 1, length.out = 5)))]
  columns <- function(x) matrix(x, nrow = length(fit$time))
  by_cause <- function(x, rows) setNames(lapply(seq_along(causes), function(k) columns(x)[rows, k + 1]), causes)
  list(
    input = c(list(time = time, cause = cause, weights = weights), if (!is.null(entry)) list(entry = entry)),
    time = fit$time[kept], survival = fit$pstate[kept, 1],
    incidence = by_cause(fit$pstate, kept), se = by_cause(fit$std.err, kept), some_times = fit$time[some],
    intervals = lapply(fits, function(f) list(lower = by_cause(f$lower, some), upper = by_cause(f$upper, some)))
  )
}

marrow <- dataset("bone_marrow")
all <- marrow[marrow$disease == "ALL", ]
mice <- dataset("irradiated_mice")
set.seed(12)
time <- sample(1:12, 80, replace = TRUE)
cause <- sample(c("censored", "a", "b", "c", "d"), 80, replace = TRUE)

write_reference("incidence", list(studies = list(
  all = describe(all$days, all$outcome),
  mice = describe(mice$days, mice$cause),
  tied_and_weighted = describe(time, cause, weights = seq_along(time) %% 3 + 1),
  delayed = describe(time, cause, entry = floor(time * runif(80)^2))
)))
