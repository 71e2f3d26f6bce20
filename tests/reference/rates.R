# Exact intervals for rates and proportions, person-time by interval, and the actuarial table.
source("tests/reference/common.R")

poisson <- lapply(list(c(0, 250, 0.95), c(3, 41.5, 0.9), c(113, 351.1, 0.99)), function(x)
  list(events = x[1], time = x[2], level = x[3], limits = c(poisson.test(x[1], x[2], conf.level = x[3])$conf.int)))

binomial <- lapply(list(c(0, 12), c(4, 200), c(9, 9), c(494, 247900)), function(x)
  list(events = x[1], n = x[2], limits = c(binom.test(x[1], x[2])$conf.int)))

ratios <- lapply(list(c(21, 182, 9, 359), c(0, 50, 6, 70), c(2, 10, 30, 140)), function(x) {
  test <- function(side) poisson.test(x[c(1, 3)], x[c(2, 4)], alternative = side)
  list(totals = x, limits = c(test("two.sided")$conf.int), tails = c(test("less")$p.value, test("greater")$p.value))
})

home <- subset(dataset("channing_house"), exit_months > entry_months)
ages <- c(800, 900, 960, 1020, 1100)
pieces <- survSplit(Surv(entry_months, exit_months, died) ~ 1, home, cut = ages, episode = "piece")
totals <- rowsum(with(pieces, cbind(died, exit_months - entry_months)), pieces$piece)[2:5, ]

heart <- dataset("stanford_heart")
days <- c(0, 30, 90, 365, 730, 1460, 2500, 4000)
counts <- table(cut(heart$days, days, right = FALSE), heart$died)
actuarial <- KMsurv::lifetab(days, nrow(heart), as.vector(counts[, "0"]), as.vector(counts[, "1"]))

write_reference("rates", list(
  poisson = poisson, binomial = binomial, ratios = ratios,
  pearson = unname(suppressWarnings(prop.test(c(2, 4, 6, 8), c(60, 50, 30, 20)))$statistic),
  split = list(breaks = ages, events = unname(totals[, 1]), person_time = unname(totals[, 2])),
  actuarial = c(list(breaks = days), as.list(actuarial[c("nrisk", "surv", "se.surv", "hazard")]))
))
