# Cox models: estimates, tests, residuals, predicted curves, cox.zph and concordance.
source("tests/reference/common.R")

tight <- coxph.control(eps = 1e-13, toler.chol = 1e-14, iter.max = 50)
some <- function(n) unique(round(seq(1, n, length.out = 12)))

# Counts are passed to R as repeated rows, because its case weights mean something else under Efron's method.
describe <- function(name, time, event, formula, ties = "efron", entry = "", strata = "", weighted = FALSE,
                     late = FALSE, in_time = NULL) {
  d <- dataset(name)
  if (late) d$late <- floor(d[[time]] * (seq_len(nrow(d)) %% 4) / 5)
  if (entry != "") d <- d[d[[time]] > d[[entry]], ]
  d$row <- seq_len(nrow(d))
  original <- d
  if (weighted) d <- d[rep(d$row, d$row %% 3 + 1), ]
  y <- sprintf("Surv(%s%s, %s)", if (entry == "") "" else paste0(entry, ", "), time, event)
  # Given both strata and delayed entry, tt() in survival 3.5 disagrees with R's own fit to the split rows.
  split <- !is.null(in_time) && entry != ""
  if (split) {
    d <- survSplit(data = d, cut = unique(d[[time]]), start = entry, end = time, event = event)
    d$log_t <- log(d[[time]])
  }
  extra <- c(sprintf(if (split) "%s:log_t" else "tt(%s)", in_time), if (strata != "") sprintf("strata(%s)", strata))
  model <- as.formula(paste(y, "~", paste(c(formula, extra), collapse = " + ")))
  fit <- if (is.null(in_time) || split) coxph(model, d, ties = ties, control = tight, model = TRUE) else
    coxph(model, d, ties = ties, control = tight, tt = function(x, t, ...) x * log(t))
  out <- list(
    dataset = name, time = time, event = event, formula = formula, ties = ties, entry = entry, strata = strata,
    weighted = weighted, in_time = I(as.character(in_time)), coef = I(unname(coef(fit))), covariance = unname(vcov(fit)),
    loglik = fit$loglik, wald = unname(drop(fit$wald.test)), score = fit$score
  )
  if (!is.null(in_time)) return(out)

  rows <- some(nrow(original))
  events <- which(d[[event]] == 1)
  events <- events[order(if (strata == "") 0 * events else d[[strata]][events], d[[time]][events])]
  picked <- some(length(events))
  subject <- original[7, ]
  curve <- summary(survfit(fit, newdata = subject, conf.type = "log-log"))
  steps <- some(length(curve$time))
  transforms <- c(km = "km", rank = "rank", identity = "identity", log = "log")
  agreement <- concordance(fit)
  c(out, list(
    rows = rows - 1,
    martingale = unname(resid(fit)[match(rows, d$row)]),
    deviance = unname(resid(fit, "deviance")[match(rows, d$row)]),
    event_rows = d$row[events][picked] - 1,
    schoenfeld = unname(as.matrix(resid(fit, "schoenfeld"))[picked, , drop = FALSE]),
    scaled = unname(as.matrix(resid(fit, "scaledsch"))[picked, , drop = FALSE]),
    curve = lapply(list(time = curve$time, survival = curve$surv, lower = curve$lower, upper = curve$upper),
                   function(x) x[steps]),
    zph = lapply(transforms, function(g) unname(cox.zph(fit, g)$table)),
    concordance = unname(agreement$concordance), concordance_se = sqrt(drop(agreement$var))
  ))
}

hiv <- function(...) describe("sfmhs_hiv", "weeks", "aids", ...)
marrow <- function(...) describe("bone_marrow", "days", "failed", ...)

write_reference("cox", list(fits = list(
  hiv = hiv("cd4 + beta2 + age"),
  hiv_breslow = hiv("cd4 * beta2 + age", "breslow"),
  heavy_ties = describe("followup40", "months", "died", "sex + age"),
  heavy_ties_counts = describe("followup40", "months", "died", "sex + age", weighted = TRUE),
  heavy_ties_counts_breslow = describe("followup40", "months", "died", "sex + age", "breslow", weighted = TRUE),
  categories = marrow("disease + age"),
  strata = marrow("age", strata = "disease"),
  delayed = describe("channing_house", "exit_months", "died", "sex", entry = "entry_months"),
  delayed_strata_breslow = marrow("age", "breslow", entry = "late", late = TRUE, strata = "disease"),
  everything = marrow("age + I(age > 30)", entry = "late", late = TRUE, strata = "disease", weighted = TRUE),
  log_time = hiv("cd4 + beta2 + age", in_time = c("cd4", "age")),
  log_time_breslow = hiv("cd4", "breslow", in_time = "cd4"),
  log_time_everything = marrow("age", entry = "late", late = TRUE, strata = "disease", weighted = TRUE, in_time = "age")
)))
