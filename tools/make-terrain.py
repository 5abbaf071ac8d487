#!/usr/bin/python3
"""Makes data/terrain.bin from the ETOPO5 land heights (NOAA, public domain).

Usage: tools/make-terrain.py etopo5_land.h5 data/terrain.bin

The input has the dataset `height_m`: a 5-minute grid from 90 S and 0 E, with the sea set to 0.
calibration/terrain/world_relief.cpp describes the output.
"""

import struct
import sys
import zlib
from pathlib import Path

import h5py
import numpy as np

ROWS, COLUMNS, BAND_ROWS = 1080, 2160, 30


def main(source: Path, target: Path) -> None:
    with h5py.File(source) as file:
        heights_m = np.maximum(file["height_m"][: 2 * ROWS, : 2 * COLUMNS], 0).astype(float)
    cells = heights_m.reshape(ROWS, 2, COLUMNS, 2)
    lowest = np.floor(np.sqrt(cells.min(axis=(1, 3)))).astype(np.uint8)
    highest = np.ceil(np.sqrt(cells.max(axis=(1, 3)))).astype(np.uint8)
    bands = []
    for first in range(0, ROWS, BAND_ROWS):
        low, high = lowest[first:first + BAND_ROWS].ravel(), highest[first:first + BAND_ROWS].ravel()
        steps = np.diff(low, prepend=np.uint8(0))
        bands.append(zlib.compress(steps.tobytes() + (high - low).tobytes(), 9))
    heading = b"sarlut-terrain 1; from ETOPO5, NOAA, public domain\n"
    target.write_bytes(heading + b"".join(struct.pack("<I", len(band)) + band for band in bands))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
