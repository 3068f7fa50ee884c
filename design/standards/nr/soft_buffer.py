"""The HARQ file: the sum of all that has been received of some frames."""

import io
import zipfile
from dataclasses import astuple, dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ldpcgen.design.support.errors import InputError
from ldpcgen.design.support.files import NPZ_ERRORS, PathLike, read_bytes, replacing
from ldpcgen.design.support.limits import MAX_FILE_BYTES, require_unpacked

from .rate_matching import RateMatching

HARQ_FORMAT_VERSION = 1
_FORMAT = "ldpcgen-harq"
# So that the file can be read again.
MOST_VALUES = (MAX_FILE_BYTES - 2**20) // 4


@dataclass(frozen=True, eq=False)
class SoftBuffer:
    transmissions: tuple[RateMatching, ...]  # Those that were added, in order.
    sums: NDArray[np.float32]  # By frame and by bit of the whole base graph, positive for bit 0.
    scale: float | None  # The values' stated scale, or None if it was estimated.

    def save(self, path: PathLike) -> None:
        with replacing(path) as file:
            np.savez(
                file,
                format=_FORMAT,
                version=HARQ_FORMAT_VERSION,
                transmissions=[astuple(each) for each in self.transmissions],
                sums=self.sums,
                scale=self.scale or 0.0,
            )

    @classmethod
    def load(cls, path: PathLike) -> Self:
        content = io.BytesIO(read_bytes(path))
        try:
            require_unpacked(sum(each.file_size for each in zipfile.ZipFile(content).infolist()))
            with np.lib.npyio.NpzFile(content) as saved:
                if str(saved["format"]) != _FORMAT:
                    raise ValueError
                if (version := int(saved["version"])) == HARQ_FORMAT_VERSION:
                    return cls._checked(saved["transmissions"], saved["sums"], saved["scale"])
        except (*NPZ_ERRORS, MemoryError):
            raise InputError(
                f"{path} is not a soft buffer from --harq, or is damaged; "
                "name a file that does not exist to begin a new one"
            ) from None
        raise InputError(f"{path} has format version {version}; upgrade ldpcgen")

    @classmethod
    def _checked(cls, rows: np.ndarray, sums: np.ndarray, scale: np.ndarray) -> Self:
        names = [field.name for field in fields(RateMatching)]
        sent = tuple(RateMatching(**dict(zip(names, row, strict=True))) for row in rows.tolist())
        (shape,) = {each.shape for each in sent}
        is_valid = sums.dtype == np.float32 and np.isfinite(sums).all() and 0 <= scale < np.inf
        if not is_valid or sums.shape[1:] != (shape.n,):
            raise ValueError
        return cls(sent, sums, float(scale) or None)
