# Nelson-Aalen estimates, survival from a given age, and means past the data.
source("tests/reference/common.R")

marrow <- dataset("bone_marrow")
home <- subset(dataset("channing_house"), exit_months > entry_months)

hazard <- function(fit, times) {
  row <- findInterval(times, fit$time)
  list(times = times, hazard = fit$cumhaz[row], se = fit$std.chaz[row], survival = fit$surv[row],
       lower = fit$lower[row], upper = fit$upper[row])
}

from_age <- function(who, age) {
  fit <- survfit(Surv(entry_months, exit_months, died) ~ 1, subset(home, sex == who), start.time = age,
                 conf.type = "log-log")
  means <- summary(fit, rmean = 1080)$table
  c(hazard(fit, c(970, 1000, 1050, 1100)),
    list(sex = who, given = age, mean = unname(means["rmean"]), mean_se = unname(means["se(rmean)"]),
         median = unname(unlist(quantile(fit, 0.5)))))
}

means <- summary(survfit(Surv(days, failed) ~ disease, marrow), rmean = 3650)$table
write_reference("hazard_and_entry", list(
  marrow = hazard(survfit(Surv(days, failed) ~ 1, marrow, stype = 2, ctype = 1, conf.type = "log-log"),
                  c(1, 100, 365, 1000, 2640)),
  # A woman dies at exactly 840 months.
  given = list(from_age("male", 816), from_age("female", 840), from_age("female", 960)),
  level_tail = list(disease = sub("disease=", "", rownames(means)), mean = unname(means[, "rmean"]),
                    se = unname(means[, "se(rmean)"]))
))
