"""What a method may see of a split."""

from csi_core.compute.costs import DataSize
from csi_core.compute.workers import Workers
from csi_core.likes.splits import Split
from csi_core.methods.training import Context, Training


def training_on(
    split: Split, workers: Workers, shape: DataSize | None = None, *, few_users: bool = False
) -> Training:
    user_ids, item_ids = split.ids or (None, None)
    context = Context(user_ids, item_ids, split.times, split.seed, split.tie_order, split.visits)
    return Training(split.train, workers, shape, few_users=few_users, context=context)
