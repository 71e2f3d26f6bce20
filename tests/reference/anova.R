# A balanced analysis of variance with three factors and their pairs.
source("tests/reference/common.R")

runs <- expand.grid(a = 1:2, b = 1:3, c = 1:4, copy = 1:2)
runs$y <- with(runs, (seq_along(a)^2 %% 11) + a * b - c)
fit <- anova(lm(y ~ (factor(a) + factor(b) + factor(c))^2, runs))
write_reference("anova", list(runs = runs, df = fit$Df, squares = fit$`Sum Sq`, f = fit$`F value`, p = fit$`Pr(>F)`))
