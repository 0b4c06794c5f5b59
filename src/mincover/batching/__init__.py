"""Many scenarios, on this machine's cores or on a Dask cluster."""

import os
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import polars as pl


def run(
    scenarios: Any,
    out: str | os.PathLike[str],
    *,
    scheduler: str | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> "pl.DataFrame":
    """Solve each row of a scenario table, write the plans and summary.csv to `out`, and return the summary.

    `scenarios` is a file or a data frame. A bad scenario fails alone, with the status "error". What an
    earlier run into `out` has solved is kept unless its files or settings have changed. `scheduler` is the
    address of a Dask scheduler. `progress` is called with the number of scenarios done and their total.
    """
    from mincover.batching import cluster, local
    from mincover.batching.folder import Folder
    from mincover.batching.scenarios import read_scenarios

    everything, table = read_scenarios(scenarios)
    with closing(Folder(Path(out), everything, table)) as folder:
        left = [scenario for scenario in everything if not folder.has(scenario)]
        tell = progress or (lambda done, total: None)
        tell(len(everything) - len(left), len(everything))
        answers = local.answers(left) if scheduler is None else cluster.answers(left, scheduler)
        with closing(answers):
            for done, (scenario, answer) in enumerate(answers, len(everything) - len(left) + 1):
                folder.keep(scenario, answer)
                tell(done, len(everything))
        return folder.summary()
