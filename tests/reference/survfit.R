# Kaplan-Meier curves, their intervals, quantiles and restricted means.
source("tests/reference/common.R")

scales <- c(linear = "plain", log = "log", "log-log" = "log-log", arcsine = "arcsin")

describe <- function(name, time, event, filter = NULL, entry = NULL, weighted = FALSE, level = 0.95) {
  d <- dataset(name)
  if (!is.null(filter)) d <- d[eval(parse(text = filter), d), ]
  w <- if (weighted) seq_len(nrow(d)) %% 4 + 1 else rep(1, nrow(d))
  y <- if (is.null(entry)) Surv(d[[time]], d[[event]]) else Surv(d[[entry]], d[[time]], d[[event]])
  fits <- lapply(scales, function(type) survfit(y ~ 1, weights = w, conf.type = type, conf.int = level))
  fit <- fits[[1]]
  observed <- fit$n.event + fit$n.censor > 0
  tau <- unname(quantile(d[[time]], 0.8))
  means <- summary(fit, rmean = tau)$table
  list(
    dataset = name, time = time, event = event, filter = if (is.null(filter)) "" else filter,
    entry = if (is.null(entry)) "" else entry, weights = w, level = level,
    table = lapply(list(time = fit$time, at_risk = fit$n.risk, events = fit$n.event, censored = fit$n.censor,
                        survival = fit$surv, se = fit$surv * fit$std.err), function(x) x[observed]),
    intervals = lapply(fits, function(f) list(lower = f$lower[observed], upper = f$upper[observed])),
    quantiles = lapply(fits, function(f) lapply(quantile(f, c(0.25, 0.5, 0.75)), unname)),
    tau = tau, mean = unname(means["rmean"]), mean_se = unname(means["se(rmean)"])
  )
}

write_reference("survfit", list(curves = list(
  aids = describe("aids10", "days", "died"),
  six_mp = describe("leukemia_6mp", "weeks", "relapsed", "arm == '6-MP'"),
  placebo = describe("leukemia_6mp", "weeks", "relapsed", "arm == 'placebo'", level = 0.9),
  white = describe("sfmhs_white", "months", "died"),
  heart = describe("stanford_heart", "days", "died", level = 0.99),
  catheter = describe("catheter", "months", "infected"),
  tongue_weighted = describe("tongue_cancer", "weeks", "died", weighted = TRUE),
  women = describe("channing_house", "exit_months", "died", "(sex == 'female') & (exit_months > entry_months)",
                   entry = "entry_months"),
  diabetics_weighted = describe("diabetics", "exit_age", "died", entry = "entry_age", weighted = TRUE)
)))
