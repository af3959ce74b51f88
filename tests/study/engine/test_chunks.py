import shutil

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tailcut.study.engine.chunks import read_chunks, simulate, write_chunk
from tailcut.study.engine.declaration import Cells
from tailcut.study.engine.plan import Plan

CELLS = [{"power": 0.5}, {"power": 2}]


def as_dicts(number, power):
    return [{"value": number**power}]


def as_frame(number, power):
    return pd.DataFrame(as_dicts(number, power))


def written(folder, replicate=as_dicts):
    paths = [folder / "eqd-1" / f"{first}-{first + 199}.parquet" for first in (1, 201, 401)]
    for path, first in zip(paths, (1, 201, 401), strict=True):
        write_chunk(simulate(replicate, CELLS, {}, range(first, first + 200)), path)
    return paths


@given(st.integers(1, 300), st.integers(1, 100), st.integers(0, 100))
def test_chunks_hold_each_replicate_once_and_full_ones_outlive_a_raise(n, size, more):
    before, after = (Plan([]).chunks(Cells("c", simulate, [], {}, count, size)) for count in (n, n + more))
    assert [i for numbers in before.values() for i in numbers] == list(range(1, n + 1))
    assert list(after)[: n // size] == list(before)[: n // size]


@pytest.mark.parametrize("replicate", [as_dicts, as_frame])
def test_rows_come_back_by_cell_and_then_by_replicate(tmp_path, replicate):
    rows = read_chunks(written(tmp_path, replicate))
    assert rows.to_numpy().tolist() == [[p, i, i**p] for p in (0.5, 2) for i in range(1, 601)]


@pytest.mark.parametrize("share", [0, 0.5, 0.999])
def test_a_truncated_chunk_is_named(tmp_path, share):
    files = written(tmp_path)
    content = files[1].read_bytes()
    files[1].write_bytes(content[: int(share * len(content))])
    with pytest.raises(ValueError, match=r"201-400\.parquet is truncated"):
        read_chunks(files)


def test_a_changed_value_is_noticed(tmp_path):
    files, value = written(tmp_path), np.sqrt(299.0).tobytes()
    assert value in files[1].read_bytes()
    files[1].write_bytes(files[1].read_bytes().replace(value, np.sqrt(298.5).tobytes()))
    with pytest.raises(ValueError, match=r"201-400\.parquet is truncated or damaged"):
        read_chunks(files)


def test_a_chunk_copied_over_another_or_from_another_config_is_named(tmp_path):
    files = written(tmp_path)
    shutil.copytree(tmp_path / "eqd-1", tmp_path / "eqd-2")
    with pytest.raises(ValueError, match=r"eqd-2/1-200\.parquet does not belong here.*eqd-1"):
        read_chunks(sorted((tmp_path / "eqd-2").iterdir()))
    shutil.copy(files[0], files[1])
    with pytest.raises(ValueError, match=r"201-400\.parquet does not belong here.*1-200"):
        read_chunks(files)
