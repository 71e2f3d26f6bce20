# Rscript accelerated.R JOB FILE prints the seconds of one fit, and then its result.
library(survival)
arguments <- commandArgs(TRUE)
d <- read.csv(arguments[2])
if (arguments[1] == "turnbull") {
  used <- system.time(fit <- survfit(Surv(left, right, type = "interval2") ~ 1, d, se.fit = FALSE, robust = FALSE))
  result <- summary(fit, times = c(6, 12, 24))$surv
} else {
  used <- system.time(fit <- survreg(Surv(time, event) ~ ., d, dist = arguments[1]))
  result <- coef(fit)
}
cat(format(c(used[["elapsed"]], result), digits = 15))
