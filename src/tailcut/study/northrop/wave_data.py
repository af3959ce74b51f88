"""The wave heights, from the user's files or from the R package threshr at a pinned commit."""

import hashlib
import io
from collections.abc import Mapping
from http.client import HTTPException
from pathlib import Path
from urllib.request import urlopen

from tailcut._checks import check_sample
from tailcut._types import FloatArray
from tailcut.io.reader import read_data

# For each site: threshr's name for it, its number of storms, and its file's SHA-256 sum.
SITES = {
    "north_sea": ("ns", 628, "9439d94aeada2f09e2c848df00e35f34aa78d43a5a4a381dd81caa991d792845"),
    "gulf_of_mexico": ("gom", 315, "bc94af7d2a484256c3cda1dcc1b578b66b2dbcd355f5cda7081b6324ffbb20ab"),
}
_TIMEOUT_SECONDS = 10
_MOST_BYTES = 1_000_000


def heights(site: str, path: Path | None, url: str | None) -> FloatArray:
    """A site's heights, from the path if there is one: threshr's `.rda` file, or a table of one column."""
    name, size, checksum = SITES[site]
    if path and path.suffix.lower() != ".rda":
        x = read_data(path).to_numpy()
    else:
        import rdata

        content = path.read_bytes() if path else _download(url, f"{name}.rda")
        if hashlib.sha256(content).hexdigest() != checksum:
            raise ValueError(f"{path or url} does not give threshr's {name}.rda: the SHA-256 sum differs")
        x = check_sample(rdata.read_rda(io.BytesIO(content))[name])
    if x.size != size:
        raise ValueError(f"{path} has {x.size} values, but this site has {size}")
    return x


def obstacle(paths: Mapping[str, Path | None], url: str | None) -> str:
    """Why the wave heights cannot be had, or ""."""
    try:
        for site, path in paths.items():
            heights(site, path, url)
    except ValueError as error:
        return f"the wave study is skipped, and its files stay as they are: {error}. See docs/northrop.md."
    return ""


def _download(url: str | None, name: str) -> bytes:
    if not url:
        raise ValueError(f"northrop.waves gives neither a path nor a url for {name}")
    try:
        with urlopen(f"{url.rstrip('/')}/{name}", timeout=_TIMEOUT_SECONDS) as response:
            return response.read(_MOST_BYTES)
    except (OSError, HTTPException) as error:
        raise ValueError(f"could not download {name} from {url} ({error})") from None
