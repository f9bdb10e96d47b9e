"""Voxels under a header of text: MetaImage and NRRD, through SimpleITK."""

import re
import warnings
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from porperm._checks import library
from porperm.voxel.formats._raw import read_raw
from porperm.voxel.formats._spacing import in_one_unit
from porperm.voxel.formats._stored import Stored, require_room

_HEADER_BYTES = 2**16


def read_metaimage(path: Path) -> Stored:
    reader, shape, kind = _open(path, "MetaImage", "MetaImageIO")
    start = _start(path)
    last = re.search(r"^\s*ElementDataFile\s*[=:][ \t]*(.*?)[ \t\r]*(\n|\Z)", start, re.M)
    if not last:
        raise ValueError("its header names no ElementDataFile")
    fields = dict(re.findall(r"^\s*(\w+)\s*[=:]\s*(.*?)\s*$", start[: last.start()], re.M))
    is_local = last[1].upper() == "LOCAL"
    data = path if is_local else path.parent / last[1].encode("latin-1").decode(errors="replace")
    is_list = last[1].startswith("LIST") or "%" in last[1]
    if not is_list and not data.is_file():
        raise ValueError(f"its data file, {data}, is missing")
    if not (is_local or is_list) and (rest := re.findall(r"^\w.*\S", start[last.end() :], re.M)):
        warnings.warn(f"{path}: these lines are not applied: {'; '.join(rest)}", stacklevel=4)

    def says(*names: str) -> bool:
        return any(fields.get(name, "").upper().startswith(("T", "1")) for name in names)

    is_packed = says("CompressedData") and data.suffix.lower() != ".gz"
    is_text = "BinaryData" in fields and not says("BinaryData")
    if is_list or is_text or fields.get("HeaderSize", "0") != "0" or (is_local and not is_packed):
        voxels = _execute(reader, shape, kind)
    else:
        big_endian = says("ElementByteOrderMSB", "BinaryDataByteOrderMSB")
        kind = kind.newbyteorder(">" if big_endian else "<")
        if is_packed:  # ITK returns whatever it could unpack of a damaged file
            voxels = _inflate(data, last.end() if is_local else 0, shape, kind)
        else:  # ITK knows no .raw.gz, and takes the start of a file that is too long
            voxels = read_raw(data, shape, str(kind))
    try:
        unit = float(fields["Unit"])  # pnextract's, in m
    except (KeyError, ValueError):
        unit = None
    return Stored(voxels, reader.GetSpacing()[::-1], unit)


def read_nrrd(path: Path) -> Stored:
    reader, shape, kind = _open(path, "NRRD", "NrrdImageIO")
    header = re.split(r"\r?\n\r?\n", _start(path))[0]
    line = re.search(r"^(?:space )?units:(.*)", header, re.M)
    units = re.findall(r'"(.*?)"', line[1].replace("Â", "")) if line else []
    spacing = in_one_unit(reader.GetSpacing()[::-1], units[::-1])
    return Stored(_execute(reader, shape, kind), *spacing)


def _start(path: Path) -> str:
    with path.open("rb") as file:
        return file.read(_HEADER_BYTES).decode("latin-1")  # a character for each byte


def _open(path: Path, name: str, plugin: str) -> tuple[Any, tuple[int, ...], np.dtype]:
    """ITK's reader, and the shape and type of the array, from the header alone."""
    sitk = library("SimpleITK", f"reading {name}")
    reader = sitk.ImageFileReader()
    reader.SetImageIO(plugin)
    reader.SetFileName(str(path))
    try:
        reader.ReadImageInformation()
    except RuntimeError as error:
        raise ValueError(
            f"its {name} header cannot be read ({_cause(error).rstrip('.')}): it must be plain "
            "ASCII lines that give the dimensions, the type and the data"
        ) from error
    if (channels := reader.GetNumberOfComponents()) != 1:
        raise ValueError(f"it has {channels} channels: save it with one")
    kind = sitk.GetArrayFromImage(sitk.Image([1, 1], reader.GetPixelID())).dtype
    return reader, reader.GetSize()[::-1], kind


def _execute(reader: Any, shape: tuple[int, ...], kind: np.dtype) -> np.ndarray:
    require_room(shape, 2 * kind.itemsize)
    try:
        return library("SimpleITK", "reading it").GetArrayFromImage(reader.Execute())
    except RuntimeError as error:
        raise ValueError(f"it is damaged or cut short: {_cause(error)}") from error


def _inflate(path: Path, offset: int, shape: tuple[int, ...], kind: np.dtype) -> np.ndarray:
    require_room(shape, 2 * kind.itemsize)
    size, stream = int(np.prod(shape)) * kind.itemsize, zlib.decompressobj(zlib.MAX_WBITS | 32)
    data = stream.decompress(np.memmap(path, np.uint8, "r")[offset:].data, size + 1)
    if len(data) != size or not stream.eof:
        raise ValueError(f"it is damaged: it does not unpack to the {size:,} bytes of its header")
    return np.frombuffer(data, kind).reshape(shape)


def _cause(error: RuntimeError) -> str:
    """ITK's message, without the place in its source that comes first."""
    lines = [line for line in str(error).splitlines()[1:] if not line.startswith("Reason:")]
    return re.sub(r"ITK ERROR: (\w+\(\w+\): )?", "", lines[-1] if lines else str(error)).strip()
