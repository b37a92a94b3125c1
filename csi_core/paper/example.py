"""The paper's small example, with every intermediate matrix."""

from dataclasses import dataclass

import numpy as np

from csi_core.compute.rows import Rows
from csi_core.methods.diffusion import csi, nbi
from csi_core.methods.training import Training

USERS = ("u1", "u2", "u3", "u4", "u5", "u6")
ITEMS = ("o1", "o2", "o3")
LIKES = ((1, 0, 0), (1, 1, 1), (0, 1, 0), (0, 1, 0), (0, 1, 0), (0, 1, 1))


@dataclass(frozen=True, eq=False)
class Worked:
    """In the three matrices, [i, j] is from the liked item j to the candidate i."""

    forward: np.ndarray  # W
    backward: np.ndarray
    corrected: np.ndarray  # CSI
    scores: dict[str, np.ndarray]  # "NBI" and "CSI" → users × items
    candidates: np.ndarray

    def favourites(self, method: str, user: int) -> list[int]:
        """The candidates that share the top score, under the ranking's rule for ties."""
        items = np.flatnonzero(self.candidates[user])
        scores = self.scores[method][user, items].astype(np.float32)
        return items[scores == scores.max()].tolist() if len(items) else []


def work_out(likes: np.ndarray) -> Worked:
    """`likes` is a small users × items matrix of zeros and ones."""
    users, items = (np.arange(size) for size in likes.shape)
    liker, liked = np.nonzero(likes)
    training = Training(Rows.from_pairs(liker, liked, (len(users), len(items))), few_users=True)
    each_item = Rows.from_pairs(items, items, (len(items), len(items)))
    models = {"NBI": nbi(training), "CSI": csi(training)}
    forward, corrected = (model.sums(each_item, items).T for model in models.values())
    scores = {name: model(users) for name, model in models.items()}
    return Worked(forward, forward.T, corrected, scores, likes == 0)
