"""Each job as every package does it, through a public call. Each returns numbers that must agree."""

import lifelines
import numpy as np
import pandas as pd
import survival
from lifelines.statistics import multivariate_logrank_test
from scipy import stats
from sksurv.compare import compare_survival
from sksurv.linear_model import CoxPHSurvivalAnalysis
from sksurv.nonparametric import kaplan_meier_estimator
from sksurv.util import Surv
from statsmodels.duration.hazard_regression import PHReg
from statsmodels.duration.survfunc import SurvfuncRight, survdiff

import survlib as sl
from benchmarks.samples import COVARIATES

FORMULA = " + ".join(COVARIATES)
Z = stats.norm.isf(0.025)


def at_one(times: object, *columns: object) -> list[float]:
    step = np.searchsorted(np.asarray(times), 1.0, side="right") - 1
    return [np.asarray(column)[step] for column in columns]


def se_from_log_log(height: float, lower: float) -> list[float]:
    return [height, np.log(np.log(lower) / np.log(height)) * -height * np.log(height) / Z]


def curve_survlib(d: pd.DataFrame) -> list[float]:
    km = sl.kaplan_meier(d["time"].to_numpy(), d["event"].to_numpy())
    return at_one(km.risk.time, km.heights, km.errors)


def curve_statsmodels(d: pd.DataFrame) -> list[float]:
    fit = SurvfuncRight(d["time"].to_numpy(), d["event"].to_numpy())
    return at_one(fit.surv_times, fit.surv_prob, fit.surv_prob_se)


def curve_lifelines(d: pd.DataFrame) -> list[float]:
    fit = lifelines.KaplanMeierFitter().fit(d["time"].to_numpy(), d["event"].to_numpy())
    columns = fit.survival_function_.iloc[:, 0], fit.confidence_interval_.iloc[:, 0]
    return se_from_log_log(*at_one(fit.timeline, *columns))


def curve_scipy(d: pd.DataFrame) -> list[float]:
    fit = stats.ecdf(stats.CensoredData.right_censored(d["time"].to_numpy(), d["event"].to_numpy() == 0)).sf
    return se_from_log_log(fit.evaluate(1), fit.confidence_interval(method="log-log").low.evaluate(1))


def curve_sksurv(d: pd.DataFrame) -> list[float]:
    times, heights, limits = kaplan_meier_estimator(d["event"].to_numpy() == 1, d["time"], conf_type="log-log")
    return se_from_log_log(*at_one(times, heights, limits[0]))


def curve_survival(d: pd.DataFrame) -> list[float]:
    fit = survival.surv_analysis.survfitkm(d["time"].to_numpy(), d["event"].to_numpy())
    height, log_se = at_one(fit.time, fit.surv, fit.std_err)
    return [height, height * log_se]


def logrank_scipy(d: pd.DataFrame) -> float:
    groups = [stats.CensoredData.right_censored(g["time"], g["event"] == 0) for _, g in d.groupby("group")]
    return stats.logrank(*groups).statistic ** 2


def arrays(d: pd.DataFrame) -> tuple[np.ndarray, ...]:
    return d["time"].to_numpy(), d["event"].to_numpy(), d["group" if "group" in d else COVARIATES].to_numpy()


def outcome(d: pd.DataFrame) -> np.ndarray:
    return Surv.from_arrays(d["event"].to_numpy() == 1, d["time"].to_numpy())


CURVE = {
    "survlib": curve_survlib,
    "statsmodels": curve_statsmodels,
    "lifelines": curve_lifelines,
    "SciPy": curve_scipy,
    "scikit-survival": curve_sksurv,
    "survival": curve_survival,
}
LOGRANK = {
    "survlib": lambda d: sl.logrank(*arrays(d)).statistic,
    "statsmodels": lambda d: survdiff(*arrays(d))[0],
    "lifelines": lambda d: multivariate_logrank_test(d["time"], d["group"], d["event"]).test_statistic,
    "SciPy": logrank_scipy,
    "scikit-survival": lambda d: compare_survival(outcome(d), d["group"].to_numpy())[0],
    "survival": lambda d: survival.validation.logrank_test(*arrays(d)).statistic,
}
COX = {
    "survlib": lambda d: sl.cox(*arrays(d)).coef,
    "statsmodels": lambda d: PHReg(d["time"], d[COVARIATES], d["event"], ties="efron").fit().params,
    "lifelines": lambda d: lifelines.CoxPHFitter().fit(d, "time", "event").params_,
    "scikit-survival": lambda d: CoxPHSurvivalAnalysis(ties="efron").fit(d[COVARIATES], outcome(d)).coef_,
    "survival": lambda d: survival.coef(survival.coxph(f"Surv(time, event) ~ {FORMULA}", d)),
    "survival, bare fit": lambda d: survival.regression.coxph_fit(*arrays(d)).coefficients,
}
WEIBULL = {
    "survlib": lambda d: sl.weibull(*arrays(d)).time_coef.iloc[1:11],
    "lifelines": lambda d: lifelines.WeibullAFTFitter().fit(d, "time", "event").params_["lambda_"][COVARIATES],
    "survival": lambda d: np.asarray(survival.coef(survival.survreg(f"Surv(time, event) ~ {FORMULA}", d)))[1:11],
}
