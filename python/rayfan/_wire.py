"""Messages of JSON and raw arrays. src/cli/commands/pipe/wire.ts is the other end, and describes them."""
import json
import re
from typing import IO, Any

import numpy as np

PROTOCOL = 1
# Whatever stands before it was printed by something else, such as a wrapper script.
SIZES_LINE = re.compile(rb"rayfan((?: \d+)+)\n$")

Message = dict[str, Any]


def encode(message: Message) -> list[memoryview]:
    """The pieces to write. Arrays must have a type that JavaScript has too."""
    arrays: list[memoryview] = []

    def refer(value: Any) -> Message:
        array = np.frombuffer(value, np.uint8) if isinstance(value, bytes) else np.ascontiguousarray(value)
        arrays.append(array.reshape(-1).view(np.uint8).data)
        return {"$part": len(arrays), "dtype": array.dtype.str[1:]}

    parts = [memoryview(json.dumps(message, default=refer, allow_nan=False).encode()), *arrays]
    return [memoryview(f"rayfan {' '.join(str(len(part)) for part in parts)}\n".encode()), *parts]


def write(stream: IO[bytes], pieces: list[memoryview]) -> None:
    for piece in pieces:
        while piece:
            piece = piece[stream.write(piece):]


def _read_part(stream: Any, size_bytes: int) -> Any:
    part = np.empty(size_bytes, np.uint8)
    rest = part.data
    while rest:
        count = stream.readinto(rest)
        if not count:
            raise EOFError
        rest = rest[count:]
    return part


def read(stream: IO[bytes]) -> Message:
    """Raises EOFError where the stream ends first."""
    for line in stream:
        if found := SIZES_LINE.search(line):
            break
    else:
        raise EOFError
    parts = [_read_part(stream, int(size)) for size in found[1].split()]
    message: Message = json.loads(
        parts[0].tobytes(),
        object_hook=lambda value: parts[value["$part"]].view(value["dtype"]) if "$part" in value else value,
    )
    return message
