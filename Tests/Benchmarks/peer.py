#!/usr/bin/python3
"""Speed and memory of `reference` and `reference-3d`, beside ld-chroma-decoder on the same .tbc files.

It needs Debian's python3-skimage. With ld-chroma-decoder and ld-chroma-encoder on PATH it prints ratios;
without them it makes its signal with `jungle generate`, and prints our own figures.
"""

import argparse
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import skimage.data
import skimage.transform

JUNGLE = os.environ.get("JUNGLE", str(Path(__file__).resolve().parents[2] / "build/bin/jungle"))
Picture = np.ndarray


@dataclass(frozen=True)
class System:
    name: str
    width: int  # of the pictures that the peer encodes
    height: int
    native: tuple[int, int]  # rows and columns, as we decode them
    decoded: tuple[int, int]  # and as the peer does
    frames: int
    rate: str
    peers: dict[str, str]  # by our preset


SYSTEMS = (
    System("pal", 928, 576, (576, 946), (576, 928), 100, "17734475", {"reference": "pal2d", "reference-3d": "transform3d"}),
    System("ntsc", 758, 486, (480, 764), (488, 760), 120, "14318182", {"reference": "ntsc2d", "reference-3d": "ntsc3d"}),
)


def draw(name: str, width: int, height: int) -> Picture:
    if name == "zone-plate":
        y, x = np.mgrid[-1 : 1 : height * 1j, -1 : 1 : width * 1j]
        return np.dstack([0.5 + 0.35 * np.cos(np.pi * (0.16 * width * x**2 + 0.16 * height * y**2))] * 3)
    picture = skimage.data.page() if name == "text" else getattr(skimage.data, name)()
    picture = np.dstack([picture] * 3) if picture.ndim == 2 else picture
    return np.clip(skimage.transform.resize(picture, (height, width), order=3, anti_aliasing=False), 0, 1)


def encode(pictures: list[Picture], system: System, tbc: Path) -> None:
    command = ["ld-chroma-encoder", "-q", "-f", system.name.upper(), "-", str(tbc)]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as encoder:
        for picture in pictures:
            encoder.stdin.write((picture * 65535).round().astype("<u2").tobytes())


def ours(preset: str, capture: Path, output: Path | str, *options: str) -> list[str]:
    return [JUNGLE, "decode", str(capture), "--preset", preset, "--size", "native", "--video-format", "rgb",
            "-o", str(output), *options]  # fmt: skip


def theirs(decoder: str, tbc: Path, output: Path | str) -> list[str]:
    quiet = ["-q", "--luma-nr", "0", "--chroma-nr", "0"]
    return ["ld-chroma-decoder", *quiet, "-f", decoder, "-t", "2", str(tbc), str(output)]


@dataclass(frozen=True, order=True)
class Timing:
    seconds: float
    cores: float
    megabytes: float


def best_runs(commands: list[list[str]], runs: int) -> list[Timing]:
    """The quickest run of each. They take turns, so that a busy spell of the machine slows them all."""

    def once(command: list[str]) -> Timing:
        timed = subprocess.run(["/usr/bin/time", "-f", "%e %U %S %M", *command], stdout=subprocess.DEVNULL,
                               stderr=subprocess.PIPE, text=True, check=True)  # fmt: skip
        seconds, user, system, kilobytes = map(float, timed.stderr.split()[-4:])
        return Timing(seconds, (user + system) / seconds, kilobytes / 1024)

    return [min(each) for each in zip(*([once(command) for command in commands] for _ in range(runs)))]


def theirs_to_matroska(decoder: str, tbc: Path, output: Path) -> list[str]:
    """With the settings of FFV1 that we use."""
    decode = shlex.join([*theirs(decoder, tbc, "-"), "-p", "y4m"])
    encoder = ["ffmpeg", "-v", "error", "-y", "-i", "-", "-pix_fmt", "yuv444p10", "-c:v", "ffv1", "-g", "1", "-level", "3"]
    return ["sh", "-c", f"{decode} | {shlex.join([*encoder, str(output)])}"]


def compare(folder: Path, system: System, has_peer: bool, runs: int) -> None:
    capture, options = folder / "speed.tbc", ["--threads", "2"]
    if has_peer:
        encode([draw("coffee", system.width, system.height)] * system.frames, system, capture)
    else:
        capture, options = folder / "speed.s16", [*options, "--rate", system.rate]
        subprocess.run([JUNGLE, "generate", "--system", system.name, "--frames", str(system.frames),
                        "-o", str(capture), "--rate", system.rate], check=True, stderr=subprocess.DEVNULL)  # fmt: skip
    movie, flat = folder / "movie.mkv", system.peers["reference"]
    rows = [(preset, ours(preset, capture, "-", *options), theirs(peer, capture, "-")) for preset, peer in system.peers.items()]
    rows.append(("to .mkv", [JUNGLE, "decode", str(capture), "--size", "native", "-o", str(movie), *options],
                 theirs_to_matroska(flat, capture, movie)))  # fmt: skip
    for title, command, peer in rows:
        narrower = ["env", "JUNGLE_INSTRUCTION_SET=AVX2", *command]
        widest, avx2, *other = best_runs([command, narrower, *([peer] if has_peer else [])], runs)
        row = f"{system.name:6} {title:13} {system.frames / widest.seconds:8.0f} {system.frames / avx2.seconds:5.0f}"
        row += f" {widest.megabytes:4.0f} {widest.cores:6.2f}"
        for each in other:
            row += f" {system.frames / each.seconds:14.0f} {each.megabytes:4.0f} {each.seconds / widest.seconds:6.2f}"
        print(row, flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    has_peer = bool(shutil.which("ld-chroma-decoder") and shutil.which("ld-chroma-encoder"))
    print("system preset        frames/s  AVX2   MB  cores  peer frames/s   MB  ratio")
    with tempfile.TemporaryDirectory() as folder:
        for system in SYSTEMS:
            compare(Path(folder), system, has_peer, options.runs)
    return 0


if __name__ == "__main__":
    sys.exit(main())
