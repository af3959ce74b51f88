import shutil

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tailcut.study.chunks import ChunkError, chunks, read_rows, replicates_of, write_rows
from tailcut.study.samples import draw, read_samples, simulate
from tailcut.study.scenarios import SCENARIOS
from tailcut.study.seeds import Seeding


@pytest.fixture
def files(tmp_path):
    paths = [tmp_path / "eqd-1" / f"{chunk}.parquet" for chunk in chunks(600, 200)]
    for path in paths:
        replicates = replicates_of(path.stem)
        write_rows(
            pd.DataFrame({"method": "eqd", "replicate": replicates, "value": np.sqrt(replicates)}), path
        )
    return paths


def read(paths, replicates=600, **options):
    return read_rows(paths, replicates=replicates, by=["method"], **options)


@given(st.integers(1, 300), st.integers(1, 100), st.integers(0, 100))
def test_chunks_hold_each_replicate_once_and_full_ones_outlive_a_raise(n, size, more):
    assert [i for chunk in chunks(n, size) for i in replicates_of(chunk)] == list(range(1, n + 1))
    assert chunks(n + more, size)[: n // size] == chunks(n, size)[: n // size]


def test_rows_come_back(files):
    assert read(files, check_place=True)["value"].tolist() == np.sqrt(range(1, 601)).tolist()


@pytest.mark.parametrize("share", [0, 0.5, 0.999])
def test_a_truncated_chunk_is_named(files, share):
    content = files[1].read_bytes()
    files[1].write_bytes(content[: int(share * len(content))])
    with pytest.raises(ChunkError, match=r"201-400\.parquet is truncated"):
        read(files)


def test_a_changed_value_is_noticed(files):
    content = files[1].read_bytes()
    value = np.sqrt(299.0).tobytes()
    assert value in content
    files[1].write_bytes(content.replace(value, np.sqrt(298.5).tobytes()))
    with pytest.raises(ChunkError, match=r"201-400\.parquet is truncated or damaged"):
        read(files)


def test_missing_chunks_and_replicates_are_named(files):
    with pytest.raises(ChunkError, match="200 replicates of eqd, from 201 to 400, are missing"):
        read([files[0], files[2]])
    files[2].unlink()
    with pytest.raises(ChunkError, match=r"401-600\.parquet is missing"):
        read(files)


def test_a_doubled_chunk_is_named(files):
    shutil.copy(files[0], files[1])
    with pytest.raises(ChunkError, match=r"replicate 1 of eqd is there more than once.*1-200.*201-400"):
        read(files)


def test_replicates_of_a_larger_run_are_refused(files):
    with pytest.raises(ChunkError, match=r"replicate 501 of eqd in .*401-600"):
        read(files, replicates=500)


def test_a_chunk_copied_from_another_config_is_named(files, tmp_path):
    shutil.copytree(tmp_path / "eqd-1", tmp_path / "eqd-2")
    with pytest.raises(ChunkError, match=r"eqd-2/1-200\.parquet does not belong here.*eqd-1"):
        read(sorted((tmp_path / "eqd-2").iterdir()), check_place=True)


@pytest.mark.parametrize("stream", ["r", "fresh"])
def test_stored_samples_resume_their_streams(tmp_path, stream):
    scenario, seeding = SCENARIOS["case4"], Seeding(stream, 3)
    paths = [tmp_path / f"{chunk}.parquet" for chunk in chunks(60, 30)]
    for path in paths:
        simulate({"scenario": "case4", "stream": stream, "seed": 3, "chunk": path.stem}, path)
    found = list(read_samples(paths, scenario, range(24, 34), seeding))
    assert [replicate for replicate, _, _ in found] == list(range(24, 34))
    for replicate, x, resumed in found:
        expected, original = draw(scenario, replicate, seeding)
        assert x.tolist() == expected.tolist()
        assert resumed.uniform(3).tolist() == original.uniform(3).tolist()
    with pytest.raises(ChunkError, match="replicate 31 is missing"):
        list(read_samples(paths[:1], scenario, range(24, 34), seeding))
