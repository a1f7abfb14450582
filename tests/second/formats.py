"""Writes .nset and .cert files, with any field falsified on request."""

import hashlib
import struct

from checker import Point, Set

Record = tuple[int, int, int]  # a, b and the hint


def stem(which: Set) -> str:
    return f"mis{which[0]:02}-{which[1]:02}" if which[0] else f"hyp{which[1]:02}"


def nset(
    points: list[Point],
    separation: int = 0,
    *,
    magic: bytes = b"nset v01",
    header: int = 60,
    add_length: int = 0,
    add_points: int = 0,
    add_real: int = 0,
    tail: bytes = b"",
) -> bytes:
    """The checksum is always right, so that it hides no other fault."""
    body = b"".join(x.to_bytes(16, "little") for point in points for x in point) + tail
    real = sum(q <= separation // 2 for _, q in points) + add_real
    sizes = 60 + len(body) + add_length, header, len(points) + add_points
    head = struct.pack("<8sQIQQQ", magic, *sizes, real, separation)
    return head + hashlib.md5(head + body).digest() + body


def cert(
    subject: bytes,
    which: Set,
    records: list[Record],
    *,
    magic: bytes = b"cert v01",
    role: int = 0,
    index: int = 0,
    parts: int = 1,
    add_records: int = 0,
    tail: bytes = b"",
) -> bytes:
    """The checksum is always right, so that it hides no other fault."""
    body = b"".join(struct.pack("<BBH", *record) for record in records) + tail
    head = struct.pack("<8sHHIQQQ", magic, *which, role, index, parts, len(records) + add_records)
    head += hashlib.sha256(subject).digest()
    return head + hashlib.sha256(body + head).digest() + body


def flip(data: bytes, at: int) -> bytes:
    return data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]
