#!/usr/bin/python3
"""Fits the gains of the frame comb's transform, and writes Modules/Chroma/TileWeights.cpp.

It encodes single tiles of moving pictures, whose true chroma is known, and descends on the error of the arithmetic
in TileKernels.cpp. None of its pictures is among those that motion.py reports on. It needs Debian's python3-skimage.
"""

import argparse
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import skimage.data
import skimage.io
from scipy import ndimage

Array = np.ndarray
Random = np.random.Generator

WEIGHTS = Path(__file__).resolve().parents[2] / "Modules/Chroma/TileWeights.cpp"
# How often each picture is drawn. Grey ones are tinted, and "shapes" is made here.
COLOURED = {"motorcycle_left.png": 10, "hubble_deep_field.jpg": 1, "retina.jpg": 0.5, "shapes": 3}
GREY = {"camera.png": 2, "brick.png": 0.5, "grass.png": 0.5, "gravel.png": 0.5, "coins.png": 0.5, "text.png": 1}
YUV = np.array([[0.299, 0.587, 0.114], [-0.14713, -0.28886, 0.436], [0.615, -0.51499, -0.10001]])

# As in TileKernels.h and TileKernels.cpp. Spectra are in millivolts, and the signal is sampled at 4 fsc.
HIDDEN, FLOOR, LUMA_SHARE = 8, 1e-5, 0.03
FIELDS, ROWS, COLUMNS = np.meshgrid(np.arange(-3, 4), np.arange(16), np.arange(-8, 72), indexing="ij")
DOWN = np.fft.fftfreq(16)[:, None]
LOWEST = np.array([0, -1, -1, 0, -1, -1], "f4")


def power(a: Array) -> Array:
    return a.real**2 + a.imag**2


def shapes(random: Random) -> Array:
    picture = np.ones((600, 600, 3)) * random.random(3)
    y, x = np.mgrid[:600, :600]
    for _ in range(150):
        at = (x - random.uniform(0, 600) + 1j * (y - random.uniform(0, 600))) * 1j ** random.choice([0, random.random()])
        outside = np.maximum(abs(at.real) - random.uniform(1, 60), abs(at.imag) - random.uniform(1, 60))
        picture += np.clip(0.5 - outside / 1.5, 0, 1)[..., None] * (random.random(3) - picture)
    return picture


def planes(name: str, random: Random) -> list[Array]:
    """Spline coefficients of Y, or of Y, U and V, in volts."""
    picture = shapes(random) if name == "shapes" else skimage.io.imread(Path(skimage.data.__file__).parent / name) / 255
    each = [picture] if picture.ndim == 2 else np.moveaxis(picture @ YUV.T, 2, 0)
    return [ndimage.spline_filter(0.7 * plane, mode="mirror") for plane in each]


def scene(pictures: list[list[Array]], x: Array, y: Array, random: Random) -> tuple[Array, Array]:
    """Luma, and U + jV, of some part of some picture, now and then under a grating."""
    shares = np.array([*COLOURED.values(), *GREY.values()])
    picture = pictures[random.choice(len(pictures), p=shares / shares.sum())]
    at = (x * random.choice([-1, 1]) + 1j * y * random.uniform(1, 1.4)) * random.uniform(0.3, 1)
    at *= 1j ** random.choice([0, 0, 1, random.uniform(0, 4)])
    place = [at.imag + random.uniform(0, picture[0].shape[0]), at.real + random.uniform(0, picture[0].shape[1])]
    luma, *rest = (ndimage.map_coordinates(plane, place, prefilter=False, mode="mirror") for plane in picture)
    tint = random.choice([0, 0, 0.1, 0.3]) * (luma * random.normal() + 0.2 * random.normal())
    colour = (rest[0] + 1j * rest[1] if rest else tint) * 1j ** random.uniform(0, 4) * random.uniform(0.5, 1.4)
    if random.random() < 0.12:
        sweep = random.normal(size=2) * 0.004
        phase = x * (random.uniform(0.6, 2.4) + sweep[0] * x) + y * (random.uniform(-1.6, 1.6) + sweep[1] * y)
        luma = luma * random.integers(2) + 0.2 + random.uniform(0.02, 0.25) * np.cos(phase + random.uniform(0, 7))
        colour *= random.integers(2)
    return luma, colour


def action(pictures: list[list[Array]], parity: int, random: Random) -> tuple[Array, Array]:
    """A pan or a zoom, on film or video, which may meet a cut or pass over a background."""
    x, y = COLUMNS - 32.0, 2.0 * ROWS + (FIELDS + parity) % 2 - 16
    time = (FIELDS + parity) // 2 * 2 if random.random() < 0.5 else FIELDS
    speed = random.choice([0, 0.3, 1, 2, 4, 10], p=[0.05, 0.15, 0.25, 0.3, 0.17, 0.08])
    zoom = 1 + time * random.choice([0, 0.004]) * random.normal()
    across = x * zoom + time * speed * random.normal()
    down = y * zoom + time * speed * random.normal() * random.choice([0, 0.3, 0.7])
    luma, colour = scene(pictures, across, down, random)
    event = random.random()
    if event > 0.16:
        return luma, colour
    edge = ((across + 1j * down) * 1j ** random.uniform(0, 4)).real + 8 * random.normal()
    hidden = random.integers(-2, 4) <= FIELDS if event < 0.08 else np.clip(edge, 0, 1)
    other_luma, other_colour = scene(pictures, x, y, random)
    return luma + hidden * (other_luma - luma), colour + hidden * (other_colour - colour)


def channel(signals: Array, random: Random) -> Array:
    """A transmitter or an IF strip may take the top off the upper sideband."""
    if random.random() > 0.2:
        return signals
    cycles = np.fft.rfftfreq(160) * 4
    response = 1 / (1 + (cycles / random.uniform(1.15, 1.4)) ** random.uniform(8, 40))
    return np.fft.irfft(np.fft.rfft(np.concatenate([signals, signals[..., ::-1]], -1)) * response)[..., :80]


def tile(pictures: list[list[Array]], pal: bool, wanted: int, random: Random) -> tuple[Array, Array]:
    """The upper, lower and luma spectra of seven fields; and the two of the true chroma, `wanted` from the middle."""
    parity = random.integers(2)
    frame, second = np.divmod(FIELDS + parity, 2)
    line = ROWS + frame * (625 if pal else 525) + second * (313 if pal else 263) + random.integers(4)
    luma, colour = action(pictures, parity, random)
    colour = ndimage.gaussian_filter1d(colour, (1.8 if pal else 1.45) * random.uniform(0.9, 1.3))
    if pal:
        colour = np.where(line % 2, colour.conj(), colour)
    carrier = np.exp(2j * np.pi * (COLUMNS / 4 + line * (283.7516 if pal else 227.5) + random.random()))
    chroma = (colour * carrier * np.exp(0.06j * random.normal())).real
    signal, chroma = channel(np.stack([luma + chroma, chroma]), random)
    signal += random.normal(size=luma.shape) * random.choice([0, 0.002, 0.007, 0.02, 0.06], p=[0.5, 0.2, 0.15, 0.1, 0.05])
    if random.random() < 0.06:  # an end of the signal
        signal *= random.choice([-1, 1]) * FIELDS <= random.integers(3)

    n = np.arange(64) + 0.5
    basis = np.sin(np.pi * n / 64)[:, None] * np.exp(-2j * np.pi * np.outer(n - 32, np.arange(8) + 0.5) / 64)
    rows = np.stack([signal / carrier, signal * carrier, signal, chroma / carrier, chroma * carrier])[..., 8:72] @ basis
    spectra = np.fft.fft(rows * np.sin(np.pi * (np.arange(16)[:, None] + 0.5) / 16), axis=2) * (1000 / 32 / 8)
    spectra *= np.exp(-1j * np.pi * DOWN * (second[:, :1, :1] - parity))
    return spectra[:3].astype("c8"), spectra[3:, 3 + wanted].astype("c8")


@dataclass(frozen=True)
class Evidence:
    """One row for each spatial frequency of each tile."""

    fast: Array  # for each temporal frequency
    slow: Array
    candidates: Array  # for each temporal frequency: three for the upper sideband, and three for the lower
    truth: Array
    weight: Array
    chance: Array  # of being drawn; most rows hold next to nothing


def gather(spectra: Array, truth: Array, wanted: Array, pal: bool) -> Evidence:
    times = np.arange(-3, 4)
    basis = np.exp(-2j * np.pi * np.outer(times, np.arange(8)) / 8) * np.cos(np.pi * times / 8.5)[:, None] / 8
    upper, lower, luma = spectra.transpose(1, 0, 3, 4, 2) @ basis.astype("c8")
    far = ((abs(np.arange(16) - 7.5) < 4) & pal)[:, None, None]
    luma = np.where(far, np.concatenate([np.roll(luma[:, 8:], 2, -1), np.roll(luma[:, :8], -2, -1)], 1), luma)
    powers = [power(upper), power(lower), power(luma)]
    whiten = 1 / (powers[0] + powers[1] + LUMA_SHARE * powers[2] + FLOOR)

    def pooled(a: Array) -> Array:
        a = (whiten * a).sum(3, keepdims=True)
        return np.where(far, (a * far).sum(1, keepdims=True), (a * ~far).sum(1, keepdims=True))

    guided = [pooled(side * luma.conj()) / (pooled(powers[2]) + FLOOR) * luma for side in (upper, lower)]
    hue = np.where(far, -1, 1).astype("f4") if pal else 2 * pooled(upper * lower.conj()) / (pooled(powers[0] + powers[1]) + FLOOR)
    candidates = [upper, hue * lower, guided[0], lower, hue.conj() * upper, guided[1]]
    powers += [power(upper - candidates[1]) + power(lower - candidates[4]), power(upper - guided[0]), power(lower - guided[1])]

    onward = np.exp(2j * np.pi * np.outer(wanted, np.arange(8)) / 8) / np.cos(np.pi * wanted / 8.5)[:, None]
    candidates = [each * onward.astype("c8")[:, None, None] for each in candidates]
    totals = [each.sum(-1, keepdims=True) for each in powers]
    level = np.log2(totals[0] + totals[1] + FLOOR) / 4
    turn = 2 * np.pi * DOWN[..., None]
    place = [(np.arange(8)[:, None] - 3.5) / 4, np.cos(turn), np.sin(turn) * pal, np.cos(2 * turn), np.ones(1)]
    slow = [*(np.log2(each + FLOOR) / 4 - level for each in totals), level / 2, *place]

    # Each tile counts against the error of a plain test of symmetry, so that the fit is to decibels.
    plain = [(np.sqrt(np.minimum(1, powers[1 - k] / (powers[k] + FLOOR))) * candidates[3 * k]).sum(-1) for k in (0, 1)]
    error = power(np.stack(plain, 1) - truth).sum((1, 2, 3))
    weight = np.repeat(1 / (error + 0.02 * np.median(error)), 128)
    stake = (totals[0] + totals[1]).ravel() * weight
    return Evidence(
        fast=np.stack([np.log2(each + FLOOR) / 4 - level for each in powers], -1).reshape(-1, 8, 6),
        slow=np.stack([np.broadcast_to(each, level.shape).ravel() for each in slow], -1).astype("f4"),
        candidates=np.stack(candidates, -1).reshape(-1, 8, 6),
        truth=np.moveaxis(truth, 1, -1).reshape(-1, 2),
        weight=weight,
        chance=np.sqrt(np.minimum(stake, np.quantile(stake, 0.97))),
    )


def gradient(network: list[Array], evidence: Evidence, rows: Array) -> list[Array]:
    fast, slow, candidates = evidence.fast[rows].reshape(-1, 6), evidence.slow[rows], evidence.candidates[rows]
    hidden = np.maximum(fast @ network[0] + np.repeat(slow @ network[1], 8, 0), 0)
    free = (hidden @ network[2] + network[3]).reshape(-1, 8, 6)
    gains = np.clip(free, LOWEST, 1)
    error = (gains * candidates).sum(1).reshape(-1, 2, 3).sum(-1) - evidence.truth[rows]
    error = np.repeat(error * (evidence.weight[rows] / evidence.chance[rows])[:, None], 3, 1)[:, None]
    by_gain = candidates.real * error.real + candidates.imag * error.imag
    by_gain = (by_gain * ((free - gains) * by_gain >= 0)).reshape(-1, 6)  # a gain at its limit may come back
    by_hidden = by_gain @ network[2].T * (hidden > 0)
    return [fast.T @ by_hidden, slow.T @ by_hidden.reshape(-1, 8, HIDDEN).sum(1), hidden.T @ by_gain, by_gain.sum(0)]


def fit(evidence: Evidence, steps: int, random: Random) -> list[Array]:
    """Adam, at a rate that falls to nothing."""
    sizes = (((6, HIDDEN), 0.3), ((12, HIDDEN), 0.2), ((HIDDEN, 6), 0.03))
    network = [random.normal(0, spread, shape).astype("f4") for shape, spread in sizes] + [(LOWEST + 1) / 2]
    means, squares = [0 * layer for layer in network], [0 * layer for layer in network]
    ladder = np.cumsum(evidence.chance, dtype="f8")
    for step in range(steps):
        rows = np.searchsorted(ladder, random.random(512) * ladder[-1])
        for layer, mean, square, slope in zip(network, means, squares, gradient(network, evidence, rows), strict=True):
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope**2 - square)
            layer -= 0.015 * min(1, step / 100) * (1 - step / steps) * mean / (np.sqrt(square) + 1e-12)
    return network


def source(name: str, network: list[Array]) -> str:
    def row(values: Array) -> str:
        return "{" + ", ".join(f"{value:.3f}F" for value in values) + "}"

    tables = "".join("    {{" + ",\n      ".join(row(each) for each in layer) + "}},\n" for layer in network[:3])
    return f"const Weights {name}{{\n{tables}    {row(network[3])}}};\n"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tiles", type=int, default=4000)
    parser.add_argument("--steps", type=int, default=10000)
    options = parser.parse_args()
    random = np.random.default_rng(1)
    pictures = [planes(name, random) for name in (*COLOURED, *GREY)]
    tables, wanted = [], np.arange(options.tiles) % 3 - 1
    for name, pal in (("palWeights", True), ("ntscWeights", False)):
        spectra, truth = zip(*(tile(pictures, pal, field, random) for field in wanted), strict=True)
        tables.append(source(name, fit(gather(np.array(spectra), np.array(truth), wanted, pal), options.steps, random)))
    WEIGHTS.write_text(
        '// Written by Tests/Benchmarks/fit_comb.py.\n#include "Chroma/TileKernels.h"\n\nnamespace jungle::tile {\n\n'
        + "// clang-format off\n" + "\n".join(tables) + "// clang-format on\n\n} // namespace jungle::tile\n"
    )  # fmt: skip
    return 0


if __name__ == "__main__":
    sys.exit(main())
