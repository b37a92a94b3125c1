"""Choosing from lists: a softmax over each list, and the weights that make picks most likely."""

import numpy as np

_PENALTY = 10
_MOST_STEPS, _CLOSE_ENOUGH = 20, 1e-3


def log_chances(scores: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """`scores` holds lists of these `sizes`, one after another."""
    sizes = sizes[sizes > 0]
    firsts = sizes.cumsum() - sizes
    scores = scores - np.repeat(np.maximum.reduceat(scores, firsts), sizes)
    return scores - np.repeat(np.log(np.add.reduceat(np.exp(scores), firsts)), sizes)


def likeliest_weights(
    features: np.ndarray, picked: np.ndarray, sizes: np.ndarray, prior: np.ndarray
) -> np.ndarray:
    """By Newton's method, with an L2 penalty on the distance from `prior`. `features` has a row
    for each entry of the lists, and no list is empty."""
    firsts = sizes.cumsum() - sizes
    picks, of_picked = np.add.reduceat(picked.astype(float), firsts), features[picked].sum(axis=0)

    def judged(weights: np.ndarray) -> tuple[float, np.ndarray]:
        logs = log_chances(features @ weights, sizes)
        return logs[picked].sum() - _PENALTY / 2 * np.square(weights - prior).sum(), logs

    weights, (likelihood, logs) = prior, judged(prior)
    for _ in range(_MOST_STEPS):
        expected = features * (np.exp(logs) * np.repeat(picks, sizes))[:, None]
        by_list = np.add.reduceat(expected, firsts)
        slope = of_picked - by_list.sum(axis=0) - _PENALTY * (weights - prior)
        curvature = expected.T @ features - (by_list.T / np.maximum(picks, 1)) @ by_list
        step = np.linalg.solve(curvature + _PENALTY * np.eye(len(prior)), slope)
        while np.abs(step).max() > _CLOSE_ENOUGH:
            if (new := judged(weights + step))[0] >= likelihood:
                weights, (likelihood, logs) = weights + step, new
                break
            step /= 2
        else:
            break
    return weights
