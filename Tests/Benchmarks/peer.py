#!/usr/bin/python3
"""Speed, memory and picture of `reference` and `reference-3d`, beside ld-chroma-decoder on the same .tbc files.

It needs Debian's python3-skimage. With ld-chroma-decoder and ld-chroma-encoder on PATH it prints ratios;
without them it makes its signal with `jungle generate`, and prints our own figures.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import skimage.data
import skimage.transform

JUNGLE = str(Path(__file__).resolve().parents[2] / "build/bin/jungle")
PHOTOGRAPHS = ("coffee", "astronaut", "chelsea", "rocket", "immunohistochemistry")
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


def film(still: Picture, frames: int, pan: int) -> list[Picture]:
    return [np.roll(still, pan * frame, axis=1) if pan else still for frame in range(frames)]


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


def best_run(command: list[str], runs: int) -> tuple[float, float]:
    """The least wall time in seconds, and the peak memory in MB."""
    results = []
    for _ in range(runs):
        timed = subprocess.run(["/usr/bin/time", "-f", "%e %M", *command], stdout=subprocess.DEVNULL,
                               stderr=subprocess.PIPE, text=True, check=True)  # fmt: skip
        seconds, kilobytes = timed.stderr.split()[-2:]
        results.append((float(seconds), float(kilobytes) / 1024))
    return min(results)


def psnr(decoded: Picture, source: Picture) -> float:
    """The two windows differ, so it takes the best whole-pixel offset. The edges are cropped."""
    edge = 32
    height, width = source.shape[0] - 2 * edge - 8, min(source.shape[1], decoded.shape[1]) - 2 * edge

    def error(dy: int, dx: int, step: int) -> float:
        inner = decoded[edge + dy : edge + dy + height : step, edge + dx : edge + dx + width]
        return float(np.mean((inner - source[edge : edge + height : step, edge : edge + width]) ** 2))

    _, dy, dx = min((error(dy, dx, 9), dy, dx) for dy in range(-8, 9) for dx in range(-16, 17))
    return -10 * np.log10(error(dy, dx, 1))


def score(command: list[str], output: Path, shape: tuple[int, int], pictures: list[Picture]) -> float:
    subprocess.run(command, check=True, stderr=subprocess.DEVNULL)
    frames = np.fromfile(output, "<u2").reshape(-1, *shape, 3)
    middle = len(pictures) // 2
    return float(np.mean([psnr(frames[k] / 65535, pictures[k]) for k in (middle - 1, middle)]))


def compare_speed(folder: Path, has_peer: bool, runs: int) -> None:
    print("system  preset        frames/s    MB  2 threads/1  peer         frames/s    MB  ratio")
    for system in SYSTEMS:
        capture, options = folder / "speed.tbc", []
        if has_peer:
            encode(film(draw("coffee", system.width, system.height), system.frames, 0), system, capture)
        else:
            capture, options = folder / "speed.s16", ["--rate", system.rate]
            subprocess.run([JUNGLE, "generate", "--system", system.name, "--frames", str(system.frames),
                            "-o", str(capture), *options], check=True, stderr=subprocess.DEVNULL)  # fmt: skip
        for preset, decoder in system.peers.items():
            seconds, memory = best_run(ours(preset, capture, "-", *options, "--threads", "2"), runs)
            alone, _ = best_run(ours(preset, capture, "-", *options, "--threads", "1"), runs)
            row = f"{system.name:7} {preset:13} {system.frames / seconds:8.0f} {memory:5.0f} {alone / seconds:12.2f}"
            if has_peer:
                other, used = best_run(theirs(decoder, capture, "-"), min(runs, 2))
                row += f"  {decoder:12} {system.frames / other:8.0f} {used:5.0f} {other / seconds:6.2f}"
            print(row, flush=True)


def compare_pictures(folder: Path, names: list[str]) -> None:
    print("PSNR in dB                         reference  peer 2D  reference-3d  peer 3D")
    tbc, output = folder / "picture.tbc", folder / "picture.rgb"
    for system in SYSTEMS:
        for name in names:
            for pan in (0, 3):
                pictures = film(draw(name, system.width, system.height), 8, pan)
                encode(pictures, system, tbc)
                scores = []
                for preset, decoder in system.peers.items():
                    scores.append(score(ours(preset, tbc, output), output, system.native, pictures))
                    scores.append(score(theirs(decoder, tbc, output), output, system.decoded, pictures))
                title = f"{system.name} {name} {'panning' if pan else 'still'}"
                print(f"{title:35}{scores[0]:9.1f}{scores[1]:9.1f}{scores[2]:14.1f}{scores[3]:9.1f}", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["speed", "pictures"], nargs="?", default="speed")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--pictures", nargs="+", default=[*PHOTOGRAPHS, "text", "zone-plate"])
    options = parser.parse_args()
    has_peer = bool(shutil.which("ld-chroma-decoder") and shutil.which("ld-chroma-encoder"))
    if options.what == "pictures" and not has_peer:
        parser.error("comparing pictures needs ld-chroma-decoder and ld-chroma-encoder on PATH")
    with tempfile.TemporaryDirectory() as folder:
        if options.what == "speed":
            compare_speed(Path(folder), has_peer, options.runs)
        else:
            compare_pictures(Path(folder), options.pictures)
    return 0


if __name__ == "__main__":
    sys.exit(main())
