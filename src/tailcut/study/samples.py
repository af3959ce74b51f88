"""Drawing a scenario's samples, and keeping them with their places in the stream."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from tailcut._types import FloatArray
from tailcut.streams import Stream
from tailcut.study.chunks import ChunkError, PathName, opened, replicates_of, write_table
from tailcut.study.scenarios import SCENARIOS, Source
from tailcut.study.seeds import Seeding

_GROUP = 25  # replicates that are read at a time


def draw(scenario: Source, replicate: int, seeding: Seeding) -> tuple[FloatArray, Stream]:
    """A replicate's sample, and its stream just after the sample."""
    stream = seeding.start(scenario, replicate)
    return scenario.sample(stream), stream


def simulate(task: Mapping[str, Any], output: PathName) -> None:
    """Write a row for each replicate of the task: `replicate`, `words_used` and the sample `x`."""
    scenario, replicates = SCENARIOS[task["scenario"]], replicates_of(task["chunk"])
    values = np.empty((len(replicates), scenario.n))
    words_used = []
    for row, replicate in zip(values, replicates, strict=True):
        row[:], stream = draw(scenario, replicate, Seeding.of(task))
        words_used.append(stream.words_used)
    samples = pa.FixedSizeListArray.from_arrays(values.ravel(), scenario.n)
    table = pa.table({"replicate": list(replicates), "words_used": words_used, "x": samples})
    write_table(table, output, row_group_size=_GROUP, compression=None, use_dictionary=False)


def read_samples(
    paths: Iterable[PathName], scenario: Source, replicates: range, seeding: Seeding
) -> Iterator[tuple[int, FloatArray, Stream]]:
    """Each of these replicates in turn, with what `draw` gave for it."""
    paths = list(paths)
    stored = _stored(paths, replicates)
    for replicate in replicates:
        found, words_used, x = next(stored, (None, 0, np.empty(0)))
        if found != replicate:
            raise ChunkError(f"replicate {replicate} is missing from {', '.join(map(str, paths))}")
        stream = seeding.start(scenario, replicate)
        stream.skip(words_used - stream.words_used)
        yield replicate, x, stream


def _stored(paths: list[PathName], wanted: range) -> Iterator[tuple[int, int, FloatArray]]:
    for path in paths:
        with opened(path, check_place=True) as file:
            for group in range(file.num_row_groups):
                numbers = file.read_row_group(group, ["replicate"], use_threads=False)[0].to_pylist()
                if not any(number in wanted for number in numbers):
                    continue
                table = file.read_row_group(group, use_threads=False)
                samples = table["x"].combine_chunks().flatten().to_numpy().reshape(len(numbers), -1)
                for number, words_used, x in zip(
                    numbers, table["words_used"].to_pylist(), samples, strict=True
                ):
                    if number in wanted:
                        yield number, words_used, x.copy()
