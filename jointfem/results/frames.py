"""Tables as pandas data frames. pandas is not needed for anything else."""

from collections.abc import Mapping, Sequence
from typing import Any


def data_frame(rows: Sequence[Mapping[str, Any]]) -> Any:
    try:
        import pandas
    except ImportError:
        raise ImportError("a data frame needs pandas: pip install pandas. Without it, `rows` has the table") from None
    return pandas.DataFrame(list(rows))
