"""Scores a tuner on twenty of BBOB's functions (Hansen and others, 2009), as pycma has them, from the centre of [-5, 5]^d."""
import argparse
import statistics

import numpy
from cma import bbobbenchmarks

from tuner import TUNERS, Setting

SIZES = [(2, 40), (5, 100), (10, 200), (5, 500)]
KINDS = {
    "one valley": [1, 2, 6, 7, 8, 10, 13, 14],
    "many valleys": [3, 15, 17, 21],
    "mild noise": [101, 103, 104],
    "severe noise": [107, 109, 113, 116, 119],
}


def share_left(tuner, number, size, instance):
    dimension, budget = size
    measure, least = bbobbenchmarks.instantiate(number, iinstance=instance)

    def gap(point):
        _, noiseless = measure._evalfull(numpy.array(point, float))
        return float(noiseless) - least

    numpy.random.seed(instance)
    settings = [Setting(f"x{i}", "Real", 0, -5, 5) for i in range(dimension)]
    answer = tuner(lambda point, _: float(measure(numpy.array(point, float))), settings, budget, instance, number > 100)
    return gap(answer) / gap([0] * dimension)


def digits(cells):
    return statistics.mean(numpy.median(-numpy.log10(numpy.clip(shares, 1e-6, 10))) for shares in cells)


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("tuner", choices=TUNERS)
parser.add_argument("--first", type=int, default=1, help="the first of the five instances")
given = parser.parse_args()
runs = {
    (size, kind, number): [share_left(TUNERS[given.tuner], number, size, given.first + k) for k in range(5)]
    for size in SIZES
    for kind, numbers in KINDS.items()
    for number in numbers
}
print(f"all: {digits(runs.values()):.2f}")
for group in [*SIZES, *KINDS]:
    print(f"{group}: {digits(shares for cell, shares in runs.items() if group in cell):.2f}")
print(f"harmed: {numpy.mean(numpy.array(list(runs.values())) > 1.1):.1%}")
