"""Choosing an algorithm's parameters on some graphs, and judging the choice on others."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas

from kcolorlab.core import as_problem, warn, whole
from kcolorlab.experiments.columns import SPENT, column, lost, numbers
from kcolorlab.experiments.comparisons import Comparison, compare
from kcolorlab.experiments.grid import AXIS, Grid, as_cell, listed
from kcolorlab.experiments.lineup import makers_of
from kcolorlab.experiments.sweeping import sweep

_MISS_PENALTY = 10
_LOG_SCALE_FROM = 100  # The ratio of a range's ends.


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Tuning:
    """The outcome of `tune`.

    Attributes:
        algorithm, parameters: the best on the training graphs.
        trials: a row for each trial, with its parameters and its `score` in training.
        runs: the sweep of the test graphs, with the algorithms "tuned" and "baseline".
        scores: the score of each of those on the test graphs.
        comparison: their paired test, or None if there is no baseline.
    """

    algorithm: Any
    parameters: dict[str, Any]
    trials: pandas.DataFrame
    runs: pandas.DataFrame
    scores: dict[str, float]
    comparison: Comparison | None

    def __repr__(self) -> str:
        scores = ", ".join(f"{label} {score:.4g}" for label, score in self.scores.items())
        lines = [
            f"The best of {len(self.trials)} trials: {self.algorithm!r}",
            f"Score in training: {self.trials['score'].min():.4g}. On the test graphs: {scores}.",
        ]
        return "\n".join(lines if self.comparison is None else [*lines, str(self.comparison)])


def tune(
    algorithm: Callable[..., Any],
    space: Mapping[str, Any],
    *,
    train: Any,
    test: Any,
    value: str = "cost",
    trials: int = 50,
    baseline: Any = None,
    seed: int = 1,
    **options: Any,
) -> Tuning:
    """Search for the parameters with the lowest score on `train`, and then run them on `test`.

    Optuna's TPE sampler chooses the trials: `pip install 'kcolorlab[tune]'`. Each trial is a
    sweep. Its score is the mean of `value`, or for seconds or iterations the geometric mean, in
    which a run that missed its target counts ten times. A trial with a failed run is never chosen.
    Ctrl-C ends the search, and the best so far is tested.

    Args:
        algorithm: a class, or a function that makes an algorithm from the parameters.
        space: for each parameter a range `(low, high)`, whole if both ends are; a list of
            choices; a dict of such, as for `mix`; or a fixed value. A range whose ends are
            100 times apart is searched on a logarithmic scale.
        train, test: graphs or problems, as `sweep` takes them. No graph may be in both.
        value: the column to make small, such as "cost", "iterations" or a measure.
        trials: the number of settings to try.
        baseline: the algorithm to beat; by default the class with the fixed values alone.
        seed: of the tuner. The runs have `seeds`.
        options: those of `sweep`, such as `seeds`, the limits, `target` and `store`.
    """
    try:
        import optuna
    except ImportError:
        raise ImportError("tune needs Optuna: pip install 'kcolorlab[tune]'") from None

    trials, seed = whole("trials", trials, 1), whole("seed", seed, 0, 2**32 - 1)
    if not isinstance(space, Mapping) or not _is_searched(space):
        raise ValueError("space must be a dict with a range (low, high) or a list of choices in it")
    Grid(algorithm, **dict.fromkeys(space))  # It refuses a misspelled name.
    train, test = (list(each) if isinstance(each, Iterator) else each for each in (train, test))
    _check_apart(train, test)
    if baseline is None and isinstance(algorithm, type):
        fixed = {name: each for name, each in space.items() if not _is_searched(each)}
        baseline = None if Grid(algorithm, **fixed)._missing else algorithm(**fixed)

    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.WARNING)  # It would announce the study.
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed))
    optuna.logging.set_verbosity(verbosity)
    tried: list[tuple[float, dict[str, Any]]] = []
    cause: Any = None
    try:
        for _ in range(trials):
            trial = study.ask()
            parameters = {name: _drawn(trial, name, each) for name, each in space.items()}
            try:
                candidate = algorithm(**parameters)
            except ValueError as error:  # Such as weights that are all 0.
                score, cause = math.inf, error
            else:
                runs = sweep(train, candidate, **options)
                score, cause = _score(runs, value), next(iter(runs["error"].dropna()), cause)
            study.tell(trial, score)
            tried.append((score, parameters))
    except KeyboardInterrupt:
        if not tried:
            raise
        warn(f"the search was interrupted after {len(tried)} of {trials} trials")
    score, parameters = min(tried, key=lambda each: each[0])
    if score == math.inf:
        raise ValueError(f"every trial failed: {cause or f'no run has a {value}'}")
    best = algorithm(**parameters)
    competitors = {"tuned": best} | ({} if baseline is None else {"baseline": baseline})
    runs = sweep(test, competitors, **options)
    rows = [{name: as_cell(x) for name, x in own.items()} | {"score": s} for s, own in tried]
    return Tuning(
        algorithm=best,
        parameters=parameters,
        trials=pandas.DataFrame(rows).rename_axis("trial"),
        runs=runs,
        scores={label: _score(runs[runs["algorithm"] == label], value) for label in competitors},
        comparison=None if baseline is None else compare(runs, "tuned", "baseline", value),
    )


def _is_range(given: Any) -> bool:
    is_pair = isinstance(given, tuple) and len(given) == 2
    return is_pair and all(isinstance(end, Real) for end in given)


def _is_searched(given: Any) -> bool:
    if isinstance(given, Mapping):
        return any(map(_is_searched, given.values()))
    return _is_range(given) or isinstance(given, AXIS)


def _drawn(trial: Any, name: str, given: Any) -> Any:
    if isinstance(given, Mapping):
        return {key: _drawn(trial, f"{name}[{key!r}]", each) for key, each in given.items()}
    if isinstance(given, AXIS):
        choices = listed(name, given)
        return choices[trial.suggest_categorical(name, range(len(choices)))]
    if not _is_range(given):
        return given
    low, high = given
    if not low <= high:
        raise ValueError(f"the range of {name} must be (low, high), not {given}")
    is_whole = all(isinstance(end, Integral) for end in given)
    suggest = trial.suggest_int if is_whole else trial.suggest_float
    return suggest(name, low, high, log=0 < low * _LOG_SCALE_FROM <= high)


def _score(runs: pandas.DataFrame, value: str) -> float:
    if lost(runs, "cost").any() or runs[column(runs, value)].isna().any():
        return math.inf
    values, value = numbers(runs, value), column(runs, value)
    if value not in SPENT:
        return float(values.mean())
    # A miss costs all that its run spent, however early it found its best.
    spent = numbers(runs, value.removesuffix("_to_best"))
    values = np.where(lost(runs, value), _MISS_PENALTY * spent, values)
    least = 1 if value.startswith("iterations") else 1e-6
    return float(np.exp(np.log(np.maximum(values, least)).mean()))


def _check_apart(train: Any, test: Any) -> None:
    seen = {as_problem(maker.make()).graph.fingerprint for maker in makers_of(train)}
    for maker in makers_of(test):
        if (graph := as_problem(maker.make()).graph).fingerprint in seen:
            name = maker.label or graph.name or maker.fallback
            raise ValueError(f"{name} is in both train and test, which would flatter the result")
