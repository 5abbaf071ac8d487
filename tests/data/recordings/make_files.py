"""Writes the recordings in this folder with h5py, tarfile and SoX, which share no code with sarlut's readers.

Every file holds the 600 rows of `ramp`. Needs Debian's python3-h5py and sox.
"""

import io
import json
import shutil
import subprocess
import tarfile
from pathlib import Path
from typing import Any

import h5py
import numpy as np

FOLDER = Path(__file__).parent
ROWS = 600
RATE_HZ = 48_000
CENTER_HZ = 406_050_000
START_S = 1_741_947_300  # 2025-03-14T10:15:00Z


def ramp(dtype: str) -> Any:
    """I and Q in 128ths of the type's full scale, which every type holds exactly."""
    row = np.arange(ROWS)
    steps = np.stack([37 * row % 201 - 100, 91 * row % 199 - 99], axis=1)
    kind = np.dtype(dtype)
    return (steps / 128 * (1 if kind.kind == "f" else 2 ** (8 * kind.itemsize - 1))).astype(kind)


def paired(dtype: str, names: tuple[str, str]) -> Any:
    return ramp(dtype).view([(name, dtype) for name in names])[:, 0]


def add_channel(file: Any, name: str, samples: Any, **storage: Any) -> Any:
    dataset = file.create_dataset(f"channels/{name}/iq", data=samples, track_times=False, **storage)
    dataset.attrs.update(sample_rate_hz=RATE_HZ, center_frequency_hz=float(CENTER_HZ), link="direct")
    dataset.attrs["start_time_ns"] = START_S * 10**9
    return dataset


def write_version_1() -> None:
    """Every part of the format, with strings of both kinds and numbers of several widths."""
    with h5py.File(FOLDER / "capture-version-1.h5", "w") as file:
        file.attrs.update(format=np.bytes_("sarlut-capture"), version=np.uint8(1), station_id=np.int16(7101))
        file.attrs.update(station_lat_deg=np.float32(-15.5), station_lon_deg=-47.25, station_height_m=1100)
        add_channel(file, "metop", ramp("<i2")).attrs.update(link="onboard", norad_id=38771)
        file["channels/metop/gaps"] = np.array([[100, 5000], [400, 1]])
        file["orbits"] = "".join((FOLDER / "../../../data/demo-orbits.tle").read_text().splitlines(True)[-3:])
        columns = [("hex_id", "S15")] + [(name, "f8") for name in ("lat_deg", "lon_deg", "height_m", "frequency_hz")]
        file["reference_beacons"] = np.array([("9C634E2AB509240", 43.56, 1.48, 214, 406_022_000)], dtype=columns)


def write_storage_kinds() -> None:
    with h5py.File(FOLDER / "storage-kinds.h5", "w", libver="latest") as file:
        file.attrs.update(format="sarlut-capture", version=1)
        add_channel(file, "big-endian", ramp(">i2"))
        add_channel(file, "checksum", ramp("i1"), chunks=(256, 2), compression="gzip", fletcher32=True)
        add_channel(file, "complex", ramp("<f4").view("<c8")[:, 0], chunks=(256,), compression="gzip", shuffle=True)
        add_channel(file, "gzip", ramp("<i2"), chunks=(64, 2), compression="gzip")
        add_channel(file, "gzip-parted", ramp("<i2"), chunks=(250, 1), compression="gzip", shuffle=True)
        add_channel(file, "lzf", ramp("<f4"), chunks=(128, 2), compression="lzf", shuffle=True)
        add_channel(file, "lzf-incompressible", ramp("i1"), chunks=(100, 2), compression="lzf")
        add_channel(file, "parted", ramp("i1"), chunks=(256, 1))
        add_channel(file, "scale-offset", ramp("<i2"), chunks=(256, 2), scaleoffset=0)
        add_channel(file, "wide-chunks", ramp("i1"), chunks=(256, 4), maxshape=(None, 4), compression="gzip")


def write_sm2117() -> None:
    with h5py.File(FOLDER / "sm2117.h5", "w", libver="latest") as file:
        first, second = (paired(dtype, ("Real", "Imag")) for dtype in ("<i2", "<i4"))
        rows = np.zeros(ROWS, [("Channel_1", first.dtype), ("Channel_2", second.dtype), ("BitField", "<u2")])
        rows["Channel_1"], rows["Channel_2"] = first, second
        attributes = file.create_dataset("site/antenna", data=rows).attrs
        attributes.update({"ITU-R data set class": "I/Q", "Sampling frequency (Hz)": float(RATE_HZ)})
        attributes.update({"RF carrier frequency (Hz)": float(CENTER_HZ), "Timestamp coarse (s)": np.uint32(START_S)})


def write_digital_rf() -> None:
    """Two files, the second unfinished, with 1,000 samples lost before row 500."""
    channel = FOLDER / "digital-rf" / "ch0"
    shutil.rmtree(channel, ignore_errors=True)
    hour = "2025-03-14T10-00-00"
    first = START_S * RATE_HZ
    for folder in (channel / hour, channel / "metadata" / hour):
        folder.mkdir(parents=True)
    with h5py.File(channel / "drf_properties.h5", "w", libver="latest") as file:
        file.attrs.update(sample_rate_numerator=np.uint64(3 * RATE_HZ), sample_rate_denominator=np.uint64(3))
    with h5py.File(channel / "metadata" / hour / f"metadata@{START_S}.h5", "w", libver="latest") as file:
        file[f"{first}/center_frequencies"] = [float(CENTER_HZ)]
    for name, rows, index in (
        (f"rf@{START_S}.000.h5", slice(0, 300), [[first, 0]]),
        (f"tmp.rf@{START_S}.006.h5", slice(300, ROWS), [[first + 300, 0], [first + 1500, 200]]),
    ):
        with h5py.File(channel / hour / name, "w", libver="latest") as file:
            file["rf_data"] = paired("<i2", ("r", "i"))[rows, None]
            file["rf_data_index"] = np.array(index, dtype=np.uint64)


def write_continuous_digital_rf() -> None:
    """Files of 500 rows, with fill before, amid and after the samples. The integers also clip for 20 rows."""
    shutil.rmtree(FOLDER / "digital-rf-continuous", ignore_errors=True)
    for name, dtype, fill in (("floats", "<f4", np.nan), ("integers", ">i2", -32768)):
        channel = FOLDER / "digital-rf-continuous" / name
        hour = channel / "2025-03-14T10-00-00"
        hour.mkdir(parents=True)
        with h5py.File(channel / "drf_properties.h5", "w", libver="latest") as file:
            file.attrs.update(sample_rate_numerator=np.uint64(RATE_HZ), sample_rate_denominator=np.uint64(1))
        rows = np.full((1000, 2), fill, dtype)
        rows[100:300], rows[450:850] = ramp(dtype)[:200], ramp(dtype)[200:]
        if name == "integers":
            rows[595:625, 0] = rows[600:620, 1] = fill
        for first in (0, 500):
            with h5py.File(hour / f"rf@{START_S}.{first // 48:03}.h5", "w", libver="latest") as file:
                file["rf_data"] = rows[first:first + 500].view([("r", dtype), ("i", dtype)])
                file["rf_data"].attrs["is_continuous"] = 1
                file["rf_data_index"] = np.array([[START_S * RATE_HZ + first, 0]], dtype=np.uint64)


def write_sigmf_archives() -> None:
    """With a name too long for a plain tar header, which each dialect stores in its own way."""
    meta = {
        "global": {"core:datatype": "ci16_be", "core:version": "1.2.5", "core:sample_rate": RATE_HZ},
        "captures": [{"core:sample_start": 0, "core:frequency": CENTER_HZ, "core:datetime": "2025-03-14T10:15:00Z"}],
    }
    for name, dialect in (("gnu", tarfile.GNU_FORMAT), ("pax", tarfile.PAX_FORMAT), ("ustar", tarfile.USTAR_FORMAT)):
        with tarfile.open(FOLDER / f"{name}.sigmf", "w", format=dialect) as archive:
            for kind, content in (("meta", json.dumps(meta).encode()), ("data", ramp(">i2").tobytes())):
                member = tarfile.TarInfo(f"{'folder' * 20}/pass.sigmf-{kind}")
                member.size = len(content)
                archive.addfile(member, io.BytesIO(content))


def write_wavs() -> None:
    for name, bits, kind in (("u8", 8, "unsigned"), ("s16", 16, "signed"), ("s24", 24, "signed"),
                             ("s32", 32, "signed"), ("f32", 32, "float"), ("f64", 64, "float"), ("alaw", 8, "a-law")):
        source = ["-t", "s16", "-r", str(RATE_HZ), "-c", "2", "-"]
        target = ["-b", str(bits), "-e", kind, str(FOLDER / f"sox-{name}.wav")]
        subprocess.run(["sox", "-D", *source, *target], input=ramp("<i2").tobytes(), check=True)


if __name__ == "__main__":
    write_version_1()
    write_storage_kinds()
    write_sm2117()
    write_digital_rf()
    write_continuous_digital_rf()
    write_sigmf_archives()
    write_wavs()
