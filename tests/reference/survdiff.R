# Log-rank tests: survdiff where it applies, and otherwise a plain loop over the event times.
source("tests/reference/common.R")

# survdiff takes neither delayed entry nor a second exponent.
by_loop <- function(time, event, group, stratum, entry, rho, gamma) {
  k <- nlevels(group)
  obs <- exp <- numeric(k)
  var <- matrix(0, k, k)
  for (s in unique(stratum)) {
    before <- 1
    for (t in sort(unique(time[event == 1 & stratum == s]))) {
      m <- as.vector(table(group[stratum == s & entry < t & time >= t]))
      o <- as.vector(table(group[stratum == s & event == 1 & time == t]))
      n <- sum(m); d <- sum(o); w <- before^rho * (1 - before)^gamma
      obs <- obs + w * o
      exp <- exp + w * d * m / n
      if (n > 1) var <- var + w^2 * d * (n - d) / (n - 1) * (diag(m / n) - outer(m / n, m / n))
      before <- before * (1 - d / n)
    }
  }
  u <- (obs - exp)[-1]
  list(obs = obs, exp = exp, var = var, chisq = sum(u * solve(var[-1, -1], u)))
}

describe <- function(name, time, event, group, strata = "", entry = "", rho = 0, gamma = 0, weighted = FALSE) {
  d <- dataset(name)
  d$row <- seq_len(nrow(d)) - 1
  if (weighted) d <- d[rep(seq_len(nrow(d)), d$row %% 4), ]
  if (entry != "") d <- d[d[[time]] > d[[entry]], ]
  s <- if (strata == "") rep(1, nrow(d)) else eval(parse(text = strata), d)
  g <- factor(d[[group]], sort(unique(d[[group]]), method = "radix"))
  if (entry == "" && gamma == 0) {
    fit <- survdiff(Surv(d[[time]], d[[event]]) ~ g + strata(s), rho = rho)
  } else {
    fit <- by_loop(d[[time]], d[[event]], g, s, if (entry == "") -1 else d[[entry]], rho, gamma)
  }
  if (entry != "" && rho == 0 && gamma == 0) {
    cox <- coxph(Surv(d[[entry]], d[[time]], d[[event]]) ~ g + strata(s), ties = "exact", iter.max = 0)
    stopifnot(abs(cox$score - fit$chisq) < 1e-8)
  }
  list(dataset = name, time = time, event = event, group = group, strata = strata, entry = entry, rho = rho,
       gamma = gamma, weighted = weighted, statistic = fit$chisq, observed = rowSums(as.matrix(fit$obs)),
       expected = rowSums(as.matrix(fit$exp)), variance = fit$var)
}

marrow <- function(...) describe("bone_marrow", "days", "failed", "disease", ...)
channing <- function(...) describe("channing_house", "exit_months", "died", "sex", entry = "entry_months", ...)

write_reference("survdiff", list(tests = list(
  six_mp = describe("leukemia_6mp", "weeks", "relapsed", "arm"),
  smokers = describe("sfmhs_black", "months", "died", "smoker"),
  aml = describe("aml_maintenance", "weeks", "relapsed", "maintained"),
  catheter_early = describe("catheter", "months", "infected", "placement", rho = 1),
  catheter_late = describe("catheter", "months", "infected", "placement", gamma = 1),
  tongue_weighted = describe("tongue_cancer", "weeks", "died", "tumor", rho = 0.5, weighted = TRUE),
  marrow = marrow(),
  marrow_strata = marrow(strata = "age > 28"),
  marrow_small_strata = marrow(strata = "row %% 40", rho = 1),
  marrow_everything = marrow(strata = "age > 28", rho = 0.5, gamma = 2, weighted = TRUE),
  channing = channing(),
  channing_strata = channing(strata = "row %% 3"),
  channing_everything = channing(strata = "row %% 3", rho = 1, gamma = 1, weighted = TRUE)
)))
