# Exponential and Weibull models. survreg takes no delayed entry, so those fits come from Poisson regression.
source("tests/reference/common.R")

tight <- survreg.control(rel.tolerance = 1e-13, maxiter = 100)

describe <- function(name, time, event, formula, dist = "weibull", weighted = FALSE) {
  d <- dataset(name)
  d[] <- lapply(d, function(x) if (is.character(x)) factor(x, sort(unique(x), method = "radix")) else x)
  d$w <- if (weighted) seq_len(nrow(d)) %% 3 + 1 else 1
  model <- as.formula(sprintf("Surv(%s, %s) ~ %s", time, event, formula))
  fit <- survreg(model, d, weights = w, dist = dist, control = tight)
  k <- length(coef(fit))
  quartile <- predict(fit, d[1:5, ], type = "uquantile", p = 0.25, se.fit = TRUE)
  # The delta method from (time coefficients, log scale) to log hazard ratios.
  jacobian <- cbind(-diag(k), if (dist == "weibull") coef(fit)) / fit$scale
  list(
    dataset = name, time = time, event = event, formula = formula, dist = dist, weighted = weighted,
    time_coef = I(unname(coef(fit))), time_se = I(unname(sqrt(diag(fit$var))[1:k])), shape = 1 / fit$scale,
    log_shape_se = if (dist == "weibull") sqrt(fit$var[k + 1, k + 1]) else 0,
    se = I(unname(sqrt(diag(jacobian %*% fit$var %*% t(jacobian))))), loglik = fit$loglik[2],
    log_quartile = unname(quartile$fit), log_quartile_se = unname(quartile$se.fit),
    survival = 1 - psurvreg(d[[time]][1:5], fit$linear.predictors[1:5], fit$scale),
    deviance = unname(residuals(fit, "deviance")[1:20])
  )
}

# At a given shape, the Weibull likelihood is a Poisson one with exposure exit^shape - entry^shape.
delayed <- function(dist) {
  d <- subset(dataset("channing_house"), exit_months > entry_months)
  x <- cbind(1, d$sex == "male")
  exit <- d$exit_months / 1000
  entry <- d$entry_months / 1000
  at_shape <- function(shape) {
    glm.fit(x, d$died, offset = log(exit^shape - entry^shape), family = poisson(), control = list(epsilon = 1e-13))
  }
  weibull <- deriv(~ died * (a + b * male + log(shape) + (shape - 1) * log(exit)) -
                     exp(a + b * male) * (exit^shape - entry^shape), c("a", "b", "shape"), hessian = TRUE)
  evaluate <- function(shape) {
    b <- at_shape(shape)$coefficients
    eval(weibull, list(a = b[1], b = b[2], shape = shape, died = d$died, male = x[, 2], exit = exit, entry = entry))
  }
  score <- function(shape) sum(attr(evaluate(shape), "gradient")[, 3])
  shape <- if (dist == "weibull") uniroot(score, c(2, 20), tol = 1e-12)$root else 1
  free <- if (dist == "weibull") 1:3 else 1:2
  covariance <- solve(-colSums(attr(evaluate(shape), "hessian"))[free, free])
  list(coef = unname(at_shape(shape)$coefficients), shape = shape, se = unname(sqrt(diag(covariance))),
       loglik = sum(evaluate(shape)))
}

write_reference("survreg", list(
  fits = list(
    white_exponential = describe("sfmhs_white", "months", "died", "1", "exponential"),
    white = describe("sfmhs_white", "months", "died", "1"),
    hiv_pairs = describe("sfmhs_hiv", "weeks", "aids", "cd4 + beta2 + age + cd4:beta2 + cd4:age + beta2:age"),
    hiv_exponential = describe("sfmhs_hiv", "weeks", "aids", "log(cd4) + beta2", "exponential", weighted = TRUE),
    marrow = describe("bone_marrow", "days", "failed", "disease * age"),
    tongue_weighted = describe("tongue_cancer", "weeks", "died", "tumor", weighted = TRUE)
  ),
  delayed = list(weibull = delayed("weibull"), exponential = delayed("exponential"))
))
