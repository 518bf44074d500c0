"""Scores a tuner on the settings of scikit-learn models, in 80 evaluations. An evaluation's seed splits the data."""
import argparse
import functools
import statistics
import warnings

from sklearn import datasets, decomposition, ensemble, feature_selection, kernel_approximation, kernel_ridge
from sklearn import linear_model, model_selection, neighbors, neural_network, preprocessing, svm, tree
from sklearn.pipeline import make_pipeline

from tuner import TUNERS, Setting

BUDGET, FRESH_SPLITS = 80, 20
DIGITS = datasets.load_digits(return_X_y=True)
DIABETES = datasets.load_diabetes(return_X_y=True)
FRIEDMAN = datasets.make_friedman1(600, noise=1, random_state=0)
choice = Setting.choice


def log(name, start, low, high):
    return Setting(name, "Log", start, low, high)


def whole(name, start, low, high):
    return Setting(name, "Whole", start, low, high)


def real(name, start, low, high):
    return Setting(name, "Real", start, low, high)


def switch(name, start="no"):
    return choice(name, start, "no", "yes")


def after_scaling(scale, *steps):
    return make_pipeline(preprocessing.StandardScaler() if scale == "yes" else "passthrough", *steps)


def svc(scale, components, whiten, **rest):
    reduction = decomposition.PCA(components, whiten=whiten == "yes", svd_solver="covariance_eigh")
    return after_scaling(scale, reduction, svm.SVC(max_iter=5000, **rest))


def sgd(scale, average, **rest):
    classifier = linear_model.SGDClassifier(average=average == "yes", max_iter=2, tol=None, random_state=0, **rest)
    return after_scaling(scale, classifier)


def knn(scale, k, **rest):
    selection = feature_selection.SelectKBest(feature_selection.f_regression, k=k)
    return after_scaling(scale, selection, neighbors.KNeighborsRegressor(algorithm="brute", **rest))


def nystroem(scale, alpha, intercept, **rest):
    ridge = linear_model.Ridge(alpha, fit_intercept=intercept == "yes")
    return after_scaling(scale, kernel_approximation.Nystroem(random_state=0, **rest), ridge)


def mlp(scale, width, **rest):
    return after_scaling(scale, neural_network.MLPClassifier([width], max_iter=5, random_state=0, **rest))


# Each is its data, a function from the settings to an estimator, and the settings. The last three played no part in the design.
MODELS = {
    "svc": ((DIGITS[0] / 16, DIGITS[1]), svc, [
        log("C", 1, 0.01, 1000), log("gamma", 0.01, 1e-5, 10), choice("kernel", "rbf", "linear", "poly", "rbf", "sigmoid"),
        whole("degree", 3, 2, 5), real("coef0", 0, 0, 2), whole("components", 10, 2, 50),
        switch("whiten"), switch("scale", "yes")]),
    "tree": (DIABETES, lambda **all: tree.DecisionTreeRegressor(random_state=0, **all), [
        whole("max_depth", 12, 1, 20), whole("min_samples_leaf", 2, 1, 80), real("max_features", 0.5, 0.1, 1),
        log("ccp_alpha", 0.1, 0.001, 1000), choice("splitter", "random", "best", "random")]),
    "sgd": (DIGITS, sgd, [
        choice("loss", "hinge", "hinge", "log_loss", "modified_huber", "perceptron"), log("alpha", 1e-4, 1e-7, 1),
        log("eta0", 0.01, 1e-6, 1), choice("learning_rate", "optimal", "constant", "optimal", "invscaling"),
        choice("penalty", "l2", "l2", "l1"), switch("average"), switch("scale")]),
    "knn": (FRIEDMAN, knn, [
        whole("k", 10, 1, 10), whole("n_neighbors", 1, 1, 100), choice("weights", "uniform", "uniform", "distance"),
        choice("metric", "chebyshev", "euclidean", "manhattan", "chebyshev", "cosine"), switch("scale")]),
    "svr": (DIABETES, lambda scale, **rest: after_scaling(scale, svm.SVR(max_iter=2000, **rest)), [
        log("C", 1, 0.01, 1e4), log("gamma", 0.1, 1e-4, 100), log("epsilon", 0.1, 0.01, 100),
        choice("kernel", "rbf", "poly", "rbf", "sigmoid"), real("coef0", 0, -1, 1), switch("scale")]),
    "nystroem": (FRIEDMAN, nystroem, [
        log("gamma", 1, 1e-4, 10), log("alpha", 1, 1e-8, 100), whole("n_components", 20, 5, 150),
        choice("kernel", "rbf", "rbf", "laplacian", "poly", "cosine"), switch("intercept"), switch("scale")]),
    "mlp": (DIGITS, mlp, [
        whole("width", 16, 4, 64), log("learning_rate_init", 0.001, 1e-5, 1), log("alpha", 1e-4, 1e-7, 10),
        whole("batch_size", 200, 30, 300), choice("activation", "relu", "logistic", "tanh", "relu"),
        choice("solver", "adam", "sgd", "adam"), switch("scale")]),
    "boosting": (FRIEDMAN, lambda **all: ensemble.GradientBoostingRegressor(n_estimators=15, random_state=0, **all), [
        log("learning_rate", 0.1, 0.003, 2), whole("max_depth", 1, 1, 8), whole("min_samples_leaf", 1, 1, 60),
        real("subsample", 1, 0.1, 1), real("max_features", 0.3, 0.1, 1), choice("loss", "huber", "squared_error", "huber")]),
    "ridge": (DIABETES, lambda scale, **rest: after_scaling(scale, kernel_ridge.KernelRidge(**rest)), [
        log("alpha", 1, 1e-6, 1000), log("gamma", 1, 1e-4, 100), whole("degree", 3, 1, 5), real("coef0", 0, 0, 5),
        choice("kernel", "linear", "linear", "poly", "rbf", "laplacian"), switch("scale")]),
}


def error(model, point, seed):
    """In percent: one less the accuracy, or less R², on a split of at most 300 and 500 rows."""
    (features, targets), build, settings = model
    half = len(targets) // 2
    sizes = {"train_size": min(300, half), "test_size": min(500, half)}
    known, unknown, answers, truth = model_selection.train_test_split(features, targets, random_state=seed, **sizes)
    estimator = build(**{one.name: one.value(number) for one, number in zip(settings, point)})
    return 100 * (1 - estimator.fit(known, answers).score(unknown, truth))


def fresh_error(model, point):
    return statistics.mean(error(model, point, 1_000_000 + split) for split in range(FRESH_SPLITS))


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("tuner", choices=["spsa", "tpe", "random"])
parser.add_argument("models", nargs="*", default=list(MODELS))
given = parser.parse_args()
warnings.simplefilter("ignore")
for name in given.models:
    model = MODELS[name]
    objective = functools.partial(error, model)
    answers = [TUNERS[given.tuner](objective, model[2], BUDGET, run, True) for run in range(1, 8)]
    errors = [fresh_error(model, answer) for answer in answers]
    start = fresh_error(model, [one.start for one in model[2]])
    standard_error = statistics.stdev(errors) / len(errors) ** 0.5
    print(f"{name}: from {start:.1f} to {statistics.mean(errors):.1f} ± {standard_error:.1f}", flush=True)
