#!/usr/bin/python3
"""The picture of `reference` and `reference-3d` in motion, beside ld-chroma-decoder's 3D decoders on the same .tbc.

It prints the PSNR against the source. It needs Debian's python3-skimage, and ld-chroma-encoder and ld-chroma-decoder
on PATH. The frame comb was fitted to none of these pictures: see fit_comb.py.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from peer import SYSTEMS, System, draw, encode, ours, theirs
from scipy import sparse

Picture = np.ndarray
PHOTOGRAPHS = ("coffee", "astronaut", "chelsea", "rocket", "immunohistochemistry")
FRAMES, SCORED, EDGE = 8, (3, 4), 32
WHITE = 36000  # about, in the codes of a .tbc from blanking


@dataclass(frozen=True)
class Motion:
    """Speeds are for a frame: pixels across and down, and growth."""

    across: float = 0
    down: float = 0
    zoom: float = 0
    video: bool = False  # each field is taken at its own instant
    cut: bool = False  # between the scored frames, to the same picture upside down
    disc: bool = False  # only a disc moves, over the picture upside down
    snr: float | None = None  # white against white noise, in dB


MOTIONS = {
    "still": Motion(),
    "pan": Motion(across=3),
    "video-pan": Motion(across=-4, video=True),
    "slow": Motion(across=0.4, down=0.15, video=True),
    "fast": Motion(across=21, video=True),
    "diagonal": Motion(across=5.3, down=2.6, video=True),
    "zoom": Motion(zoom=0.012, video=True),
    "cut": Motion(across=1.5, cut=True),
    "object": Motion(across=6.5, down=-1.5, video=True, disc=True),
    "noise-40": Motion(across=-4, video=True, snr=40),
    "noise-20": Motion(across=-4, video=True, snr=20),
}


def resample(picture: Picture, places: np.ndarray) -> Picture:
    """Rows from anywhere in a picture that wraps round, by a Lanczos filter."""
    taps = np.floor(places)[:, None].astype(int) + np.arange(-3, 5)
    weights = np.sinc(taps - places[:, None]) * np.sinc((taps - places[:, None]) / 4)
    weights /= weights.sum(1, keepdims=True)
    where = (np.repeat(np.arange(len(places)), 8), taps.ravel() % len(picture))
    matrix = sparse.csr_matrix((weights.ravel().astype("f4"), where), (len(places), len(picture)))
    return (matrix @ picture.reshape(len(picture), -1)).reshape(len(places), *picture.shape[1:])


def shot(still: Picture, motion: Motion, time: float) -> Picture:
    scale = (1 + motion.zoom) ** time
    y, x = ((np.arange(size) - size / 2 - speed * time) / scale for size, speed in
            zip(still.shape, (motion.down, motion.across), strict=False))  # fmt: skip
    source = still[::-1] if motion.cut and time >= 0 else still
    moved = resample(resample(source, y + len(y) / 2).swapaxes(0, 1), x + len(x) / 2).swapaxes(0, 1)
    if motion.disc:
        moved = still[::-1] + np.clip(140 - np.hypot(x, y[:, None]), 0, 1)[..., None] * (moved - still[::-1])
    return np.clip(moved, 0, 1)


def frame(name: str, motion: Motion, system: System, number: int) -> Picture:
    still, time = drawn(name, system.width, system.height), number - SCORED[1]
    picture = shot(still, motion, time)
    if motion.video:
        second = 1 if system.name == "pal" else 0  # the encoder's 486 lines start in the second field
        picture[second::2] = shot(still, motion, time + 0.5)[second::2]
    return picture


@cache
def drawn(name: str, width: int, height: int) -> Picture:
    return draw(name, width, height).astype("f4")


def psnr(output: Path, shape: tuple[int, int], sources: list[Picture]) -> float:
    """Each decoder has its own window, so this takes the best offset in whole pixels."""
    decoded = np.memmap(output, "<u2", "r").reshape(-1, *shape, 3)
    height, width = sources[0].shape[0] - 2 * EDGE - 8, sources[0].shape[1] - 2 * EDGE

    def error(k: int, top: int, left: int, step: int) -> float:
        inner = decoded[SCORED[k], top : top + height : step, left : left + width] / np.float32(65535)
        return float(np.mean((inner - sources[k][EDGE : EDGE + height : step, EDGE : EDGE + width]) ** 2))

    _, top, left = min((error(0, EDGE + y, EDGE + x, 97), EDGE + y, EDGE + x) for y in range(-8, 9) for x in range(-16, 17))
    return float(np.mean([-10 * np.log10(error(k, top, left, 1)) for k in range(len(SCORED))]))


def add_noise(tbc: Path, snr: float | None) -> None:
    if snr is not None:
        samples = np.fromfile(tbc, "<u2")
        noise = np.random.default_rng(1).normal(0, WHITE * 10 ** (-snr / 20), len(samples))
        np.clip(samples + noise, 0, 65535).round().astype("<u2").tofile(tbc)


def measure(folder: Path, output: Path, system: System, name: str, motion: str) -> list[float]:
    """`reference`, the peer and `reference-3d`. The signal and the first two are kept in the folder."""
    tbc = folder / f"{system.name}-{name}-{motion}.tbc"
    sources = [frame(name, MOTIONS[motion], system, number) for number in SCORED]

    def score(command: list[str], shape: tuple[int, int]) -> float:
        subprocess.run(command, check=True, stderr=subprocess.DEVNULL)
        return psnr(output, shape, sources)

    # The encoder lifts NTSC's blanking along with its black, which leaves no set-up.
    options = ("--threads", "1", "--system", "pal" if system.name == "pal" else "ntsc-j")
    kept = tbc.with_suffix(".txt")
    if not kept.exists():
        encode([frame(name, MOTIONS[motion], system, number) for number in range(FRAMES)], system, tbc)
        add_noise(tbc, MOTIONS[motion].snr)
        peer = theirs(system.peers["reference-3d"], tbc, output)
        peer[peer.index("-t") + 1] = "1"
        np.savetxt(kept, [score(ours("reference", tbc, output, *options), system.native), score(peer, system.decoded)])
    return [*np.loadtxt(kept), score(ours("reference-3d", tbc, output, *options), system.native)]


def show(system: System, motion: str, name: str, scores: list[float]) -> None:
    print(f"{system.name:7}{motion:10}{name:21}{scores[0]:9.1f}{scores[1]:9.1f}{scores[2]:14.1f}{scores[2] - scores[1]:+7.1f}",
          flush=True)  # fmt: skip


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pictures", nargs="+", default=[*PHOTOGRAPHS, "text", "zone-plate"])
    parser.add_argument("--motions", nargs="+", choices=MOTIONS, default=list(MOTIONS))
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the signals and the other decoders' scores")
    options = parser.parse_args()
    if not (shutil.which("ld-chroma-decoder") and shutil.which("ld-chroma-encoder")):
        parser.error("it needs ld-chroma-decoder and ld-chroma-encoder on PATH")
    print("system motion    picture              reference  peer 3D  reference-3d  ahead")
    with tempfile.TemporaryDirectory() as scratch:
        for system in SYSTEMS:
            for motion in options.motions:
                photographs = []
                for name in options.pictures:
                    scores = measure(options.keep or Path(scratch), Path(scratch) / "decoded.rgb", system, name, motion)
                    show(system, motion, name, scores)
                    photographs += [scores] if name in PHOTOGRAPHS else []
                if len(photographs) > 1:
                    show(system, motion, "photographs", list(np.mean(photographs, 0)))
    return 0


if __name__ == "__main__":
    sys.exit(main())
