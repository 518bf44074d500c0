"""Spsa.Rx and its peers, each as a function of an objective, its settings, a budget and a seed, which returns a point.

An objective takes a point and a seed. A point has one number for each setting: for a choice, its label's place.
"""
import dataclasses
import functools
import json
import math
import pathlib
import random
import subprocess


@dataclasses.dataclass
class Setting:
    name: str
    type: str
    start: float
    min: float
    max: float
    labels: tuple = ()

    @staticmethod
    def choice(name, start, *labels):
        return Setting(name, "Choice", labels.index(start), 0, len(labels) - 1, labels)

    def value(self, number):
        if self.type == "Choice":
            return self.labels[int(number)]
        return int(number) if self.type == "Whole" else number


@functools.cache
def server():
    project = pathlib.Path(__file__).resolve().parent.parent / "Suite"
    subprocess.run(["dotnet", "build", project, "-c", "Release"], check=True, stdout=subprocess.DEVNULL)
    command = ["dotnet", "run", "--project", project, "-c", "Release", "--no-build", "--", "serve"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def spsa(objective, settings, budget, seed, noisy):
    def exchange(message):
        print(json.dumps(message), file=server().stdin, flush=True)
        return json.loads(server().stdout.readline())

    reply = exchange({"budget": budget, "seed": seed, "settings": [dataclasses.asdict(one) for one in settings]})
    while "answer" not in reply:
        value = float(objective(reply["x"], reply["seed"]))
        reply = exchange(value if math.isfinite(value) else "NaN")
    return reply["answer"]


def random_search(objective, settings, budget, seed, noisy):
    draws = random.Random(seed)

    def draw(one):
        if one.type == "Log":
            return math.exp(draws.uniform(math.log(one.min), math.log(one.max)))
        return draws.uniform(one.min, one.max) if one.type == "Real" else draws.randint(one.min, one.max)

    points = [[draw(one) for one in settings] for _ in range(budget)]
    return min(points, key=lambda point: objective(point, draws.getrandbits(31)))


def tpe(objective, settings, budget, seed, noisy):
    import optuna

    def suggest(trial, one):
        if one.type == "Choice":
            return trial.suggest_categorical(one.name, list(range(len(one.labels))))
        if one.type == "Whole":
            return trial.suggest_int(one.name, one.min, one.max)
        return trial.suggest_float(one.name, one.min, one.max, log=one.type == "Log")

    optuna.logging.disable_default_handler()
    draws = random.Random(seed)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed))
    study.enqueue_trial({one.name: one.start for one in settings})
    study.optimize(lambda trial: objective([suggest(trial, one) for one in settings], draws.getrandbits(31)), budget)
    return [study.best_params[one.name] for one in settings]


def columns(settings):
    return zip(*[(one.start, one.min, one.max) for one in settings])


def cobyqa(objective, settings, budget, seed, noisy):
    from scipy import optimize

    start, low, high = columns(settings)
    bounds = optimize.Bounds(low, high)
    return optimize.minimize(objective, start, args=(0,), method="COBYQA", bounds=bounds, options={"maxfev": budget}).x


def cma_es(objective, settings, budget, seed, noisy):
    import cma

    start, low, high = columns(settings)
    options = {"bounds": [list(low), list(high)], "seed": seed, "verbose": -9}
    strategy = cma.CMAEvolutionStrategy(list(start), (high[0] - low[0]) / 5, options)
    for _ in range(budget // strategy.popsize):
        generation = strategy.ask()
        strategy.tell(generation, [objective(point, 0) for point in generation])
    return strategy.result.xfavorite if noisy else strategy.result.xbest


def bads(objective, settings, budget, seed, noisy):
    import numpy
    import pybads

    start, low, high = (numpy.array(column, float) for column in columns(settings))
    margin = (high - low) / 10
    options = {"max_fun_evals": budget, "uncertainty_handling": noisy, "noise_final_samples": 1}
    options |= {"random_seed": seed, "display": "off"}
    plausible = (low + margin, high - margin)
    search = pybads.BADS(lambda point: objective(point.ravel(), 0), start, low, high, *plausible, options=options)
    return search.optimize()["x"].ravel()


TUNERS = {"spsa": spsa, "random": random_search, "tpe": tpe, "cobyqa": cobyqa, "cma-es": cma_es, "bads": bads}
