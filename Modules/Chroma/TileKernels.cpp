#include "Chroma/TileKernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Chroma/TileKernels.cpp"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>

#include "Dsp/Lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace jungle::tile::HWY_NAMESPACE {

using namespace jungle::HWY_NAMESPACE;
using Across = hn::CappedTag<float, stripWidth>;
using Real = hn::Vec<Across>;

/// Temporal frequencies.
constexpr std::size_t beats = 8;
/// A power, in square millivolts, below the last bit of any capture.
constexpr float powerFloor = 1e-5F;
/// About the power of a picture's chroma beside that of its luma.
constexpr float lumaShare = 0.03F;

/// cos(pi * k / 32), over a quarter turn.
constexpr std::array<float, 17> quarterWave{1.0F,        0.99518473F, 0.98078528F, 0.95694034F, 0.92387953F,
                                            0.88192126F, 0.83146961F, 0.77301045F, 0.70710678F, 0.63439328F,
                                            0.55557023F, 0.47139674F, 0.38268343F, 0.29028468F, 0.19509032F,
                                            0.09801714F, 0.0F};
/// Of an angle in 64ths of a turn.
constexpr float cosine(std::size_t angle) {
    const std::size_t folded = angle % 64 > 32 ? 64 - angle % 64 : angle % 64;
    return folded > 16 ? -quarterWave[32 - folded] : quarterWave[folded];
}
constexpr float sine(std::size_t angle) {
    return cosine(angle + 48);
}
/// Its squares add up to one, where tiles overlap.
constexpr float rowWindow(std::size_t row) {
    return sine(2 * row + 1);
}
/// cos(pi * t / 8.5) / beats, for fields -3 to 3. It is 1 / beats in the middle, so the bins add up to that field.
constexpr std::array<float, fields> fieldWindow{0.055717F, 0.092376F, 0.116559F, 0.125F,
                                                0.116559F, 0.092376F, 0.055717F};

template <class V>
struct Pair {
    V re, im;
};
using Complex = Pair<Real>;

HWY_INLINE Real all(float value) {
    return Set(Across{}, value);
}
HWY_INLINE Complex plus(Complex a, Complex b) {
    return {a.re + b.re, a.im + b.im};
}
HWY_INLINE Complex minus(Complex a, Complex b) {
    return {a.re - b.re, a.im - b.im};
}
HWY_INLINE Complex scaled(Complex a, Real gain) {
    return {a.re * gain, a.im * gain};
}
HWY_INLINE Complex scaledOnto(Complex a, Real gain, Complex sum) {
    return {MulAdd(a.re, gain, sum.re), MulAdd(a.im, gain, sum.im)};
}
template <class V>
HWY_INLINE Pair<V> times(Pair<V> a, Pair<V> b) {
    return {NegMulAdd(a.im, b.im, a.re * b.re), MulAdd(a.re, b.im, a.im * b.re)};
}
template <class V>
HWY_INLINE Pair<V> timesConjugate(Pair<V> a, Pair<V> b) {
    return {MulAdd(a.im, b.im, a.re * b.re), NegMulAdd(a.re, b.im, a.im * b.re)};
}
HWY_INLINE Real power(Complex a, Real onto) {
    return MulAdd(a.re, a.re, MulAdd(a.im, a.im, onto));
}

/// A forward Fourier transform in each lane.
template <std::size_t Size, std::size_t Stride = 1>
HWY_INLINE void fourier(const Complex* in, Complex* out) {
    if constexpr (Size == 1) {
        out[0] = in[0];
    } else {
        fourier<Size / 2, 2 * Stride>(in, out);
        fourier<Size / 2, 2 * Stride>(in + Stride, out + Size / 2);
#pragma GCC unroll 8
        for (std::size_t k = 0; k < Size / 2; ++k) {
            Complex odd = out[k + Size / 2];
            if (4 * k == Size)
                odd = {odd.im, Neg(odd.re)};
            else if (k > 0)
                odd = timesConjugate(odd, {all(cosine(64 / Size * k)), all(sine(64 / Size * k))});
            out[k + Size / 2] = minus(out[k], odd);
            out[k] = plus(out[k], odd);
        }
    }
}

/// Several rows of `Count` vectors at once, so that there are enough sums to hide the multiplier's latency.
template <std::size_t Count>
HWY_INLINE void projectVectors(const float* in, std::size_t step, Matrix matrix, std::size_t column, float* out) {
    const Across d;
    Real sums[fewestRows * Count];
#pragma GCC unroll 12
    for (Real& sum : sums)
        sum = Zero(d);
    for (std::size_t at = column; at < matrix.values.size(); at += matrix.width, ++in) {
        Real weights[Count];
#pragma GCC unroll 2
        for (std::size_t v = 0; v < Count; ++v)
            weights[v] = loadOnce(d, &matrix.values[at + v * Lanes(d)]);
#pragma GCC unroll 12
        for (std::size_t s = 0; s < fewestRows * Count; ++s)
            sums[s] = MulAdd(all(in[s / Count * step]), weights[s % Count], sums[s]);
    }
#pragma GCC unroll 12
    for (std::size_t s = 0; s < fewestRows * Count; ++s)
        StoreU(sums[s], d, out + s / Count * matrix.width + column + s % Count * Lanes(d));
}

void projectRows(ConstSamples in, std::size_t step, Matrix matrix, Samples out) {
    const std::size_t lanes = Lanes(Across{}), count = out.size() / matrix.width;
    for (std::size_t next = 0; next < count; next += fewestRows) {
        const std::size_t row = HWY_MIN(next, count - fewestRows);
        for (std::size_t column = 0; column < matrix.width; column += 2 * lanes)
            if (column + lanes < matrix.width)
                projectVectors<2>(&in[row * step], step, matrix, column, &out[row * matrix.width]);
            else
                projectVectors<1>(&in[row * step], step, matrix, column, &out[row * matrix.width]);
    }
}

/// Calls `visit(d, tile, bin, turns)`, with the turn that takes each of the three spectra to its place.
template <class Visit>
HWY_INLINE void eachTurn(std::size_t tileCount, const Placing& placing, Visit visit) {
    const hn::CappedTag<float, bins> d;
    using Turn = Pair<hn::Vec<decltype(d)>>;
    std::array<float, bins> re{}, im{};
    std::complex<float> turn = placing.delay;
    for (std::size_t bin = 0; bin < bins; ++bin, turn *= placing.delay * placing.delay) {
        re[bin] = turn.real();
        im[bin] = turn.imag();
    }
    const Turn advance{Set(d, placing.advance.real()), Set(d, placing.advance.imag())};
    for (std::size_t bin = 0; bin < bins; bin += Lanes(d)) {
        const Turn delay{LoadU(d, &re[bin]), LoadU(d, &im[bin])};
        Turn carrier{Set(d, placing.carrier.real()), Set(d, placing.carrier.imag())};
        for (std::size_t t = 0; t < tileCount; ++t, carrier = times(carrier, advance)) {
            const Turn turns[]{timesConjugate(delay, carrier), times(delay, carrier), delay};
            visit(d, t, bin, turns);
        }
    }
}

void demodulateRow(ConstSamples in, const Placing& placing, std::size_t row, std::span<Lines> strips) {
    eachTurn(strips.size() * tilesInStrip, placing,
             [&](auto d, std::size_t t, std::size_t bin, auto& turns) HWY_ATTR {
                 auto& parts = strips[t / tilesInStrip][row];
#pragma GCC unroll 3
                 for (std::size_t p = 0; p < allParts; p += 2) {
                     const float* from = &in[(t * allParts + p) * bins + bin];
                     const auto turned = times({LoadU(d, from), LoadU(d, from + bins)}, turns[p / 2]);
                     StoreU(turned.re, d, &parts[p][t % tilesInStrip * bins + bin]);
                     StoreU(turned.im, d, &parts[p + 1][t % tilesInStrip * bins + bin]);
                 }
             });
}

void remodulateRow(std::span<const ChromaLines> strips, std::size_t row, const Placing& placing, Samples out) {
    eachTurn(strips.size() * tilesInStrip, placing,
             [&](auto d, std::size_t t, std::size_t bin, auto& turns) HWY_ATTR {
                 const auto& parts = strips[t / tilesInStrip][row];
                 const std::size_t lane = t % tilesInStrip * bins + bin;
#pragma GCC unroll 2
                 for (std::size_t p = 0; p < chromaParts; p += 2) {
                     float* to = &out[(t * chromaParts + p) * bins + bin];
                     const auto turned =
                         timesConjugate({LoadU(d, &parts[p][lane]), LoadU(d, &parts[p + 1][lane])}, turns[p / 2]);
                     StoreU(turned.re, d, to);
                     StoreU(turned.im, d, to + bins);
                 }
             });
}

/// Where a tile has colour, the two agree on most of it, and the whole change is made. Where it is grey, all that
/// either holds is error, and they are weighed inversely to their powers.
void weighChanges(ConstSamples found, Samples tiles) {
    const Across d;
    for (std::size_t first = 0; first < tiles.size(); first += chromaParts * bins) {
        const std::size_t end = first + chromaParts * bins;
        Real doubted = Zero(d), total = all(powerFloor);
        for (std::size_t i = first; i < end; i += Lanes(d)) {
            const Real fresh = LoadU(d, &found[i]), old = LoadU(d, &tiles[i]);
            doubted = MulAdd(fresh, fresh - old, doubted);
            total = power({fresh, old}, total);
        }
        const Real share = Clamp(all(1) - SumOfLanes(d, doubted) / SumOfLanes(d, total), all(0), all(1));
        for (std::size_t i = first; i < end; i += Lanes(d))
            StoreU(share * (LoadU(d, &found[i]) - LoadU(d, &tiles[i])), d, &tiles[i]);
    }
}

using Halves = hn::Rebind<hwy::float16_t, Across>;
using Words = hn::Rebind<std::uint16_t, Across>;

HWY_INLINE void pack(Real value, std::uint16_t* to) {
    StoreU(BitCast(Words{}, DemoteTo(Halves{}, value)), Words{}, to);
}
HWY_INLINE Real unpack(const std::uint16_t* from) {
    return PromoteTo(Across{}, BitCast(Halves{}, LoadU(Words{}, from)));
}

HWY_NOINLINE void fourierDown(const Complex* HWY_RESTRICT in, Complex* HWY_RESTRICT out) {
    fourier<rows>(in, out);
}

void transformLines(const Lines& lines, std::size_t top, Spectrum& spectrum) {
    const Across d;
    for (std::size_t lane = 0; lane < stripWidth; lane += Lanes(d))
        for (std::size_t p = 0; p < allParts; p += 2) {
            Complex in[rows], out[rows];
#pragma GCC unroll 16
            for (std::size_t row = 0; row < rows; ++row) {
                const auto& parts = lines[(top + row) % rows];
                in[row] =
                    scaled({Load(d, &parts[p][lane]), Load(d, &parts[p + 1][lane])}, all(rowWindow(row) / rowStep));
            }
            fourierDown(in, out);
            for (std::size_t k = 0; k < rows; ++k) {
                pack(out[k].re, &spectrum[k][p][lane]);
                pack(out[k].im, &spectrum[k][p + 1][lane]);
            }
        }
}

/// One spatial frequency, at each temporal one.
struct Beats {
    Complex upper[beats], lower[beats], luma[beats];
};

struct Column {
    const std::array<const Spectrum*, fields>& spectra;
    Scan scan;
    std::size_t lane;

    /// The fields of the other parity lie half a line off the middle one, which turns each vertical frequency.
    HWY_INLINE Complex interlace(std::size_t down) const {
        const std::size_t angle = down < rows / 2 ? 2 * down : 32 + 2 * down;
        return {all(cosine(angle)), all(scan.secondField ? sine(angle) : -sine(angle))};
    }

    /// The spectrum in time of one vertical frequency, moved up by `shift` bins.
    HWY_INLINE void transform(std::size_t down, std::size_t part, Complex halfLine, std::size_t shift,
                              Complex* out) const {
        Complex in[beats], spectrum[beats];
        in[beats / 2] = {all(0), all(0)};
#pragma GCC unroll 7
        for (std::size_t field = 0; field < fields; ++field) {
            const auto& parts = (*spectra[field])[down];
            const Complex value =
                scaled({unpack(&parts[part][lane]), unpack(&parts[part + 1][lane])}, all(fieldWindow[field]));
            in[(field + beats - fields / 2) % beats] = field % 2 == 0 ? times(value, halfLine) : value;
        }
        fourier<beats>(in, spectrum);
#pragma GCC unroll 8
        for (std::size_t k = 0; k < beats; ++k)
            out[(k + shift) % beats] = spectrum[k];
    }

    /// PAL's switch moves V by half the line rate and a quarter of the field rate, so the luma goes with it.
    HWY_INLINE void transform(std::size_t down, bool switched, Beats& out) const {
        const std::size_t shift = down < rows / 2 ? beats / 4 : beats - beats / 4;
        const Complex halfLine = interlace(down);
        transform(down, 0, halfLine, 0, out.upper);
        transform(down, 2, halfLine, 0, out.lower);
        const std::size_t source = switched ? (down + rows / 2) % rows : down;
        transform(source, chromaParts, interlace(source), switched ? shift : 0, out.luma);
    }
};

/// In a small piece of a picture, colour tends to change along one axis, and where the luma does. So each sideband
/// is near a multiple of the other, and of the luma.
struct Likeness {
    Complex upperToLower, upperToLuma, lowerToLuma;
};

/// By least squares, in which every bin has an equal say.
HWY_INLINE Likeness fitLikeness(std::span<const Beats> region) {
    const Complex zero{all(0), all(0)};
    Likeness sums{zero, zero, zero};
    Real chromaPower = all(powerFloor), lumaPower = all(powerFloor);
    for (const Beats& each : region)
        for (std::size_t k = 0; k < beats; ++k) {
            const Real chroma = power(each.upper[k], power(each.lower[k], all(0)));
            const Real luma = power(each.luma[k], all(0));
            const Real say = ApproximateReciprocal(MulAdd(all(lumaShare), luma, chroma + all(powerFloor)));
            sums = {scaledOnto(timesConjugate(each.upper[k], each.lower[k]), say, sums.upperToLower),
                    scaledOnto(timesConjugate(each.upper[k], each.luma[k]), say, sums.upperToLuma),
                    scaledOnto(timesConjugate(each.lower[k], each.luma[k]), say, sums.lowerToLuma)};
            chromaPower = MulAdd(chroma, say, chromaPower);
            lumaPower = MulAdd(luma, say, lumaPower);
        }
    return {scaled(sums.upperToLower, all(2) / chromaPower), scaled(sums.upperToLuma, all(1) / lumaPower),
            scaled(sums.lowerToLuma, all(1) / lumaPower)};
}

/// About log2(a / b) / 4, from the bits of the floats.
HWY_INLINE Real logRatio(Real a, Real b) {
    const hn::RebindToSigned<Across> bits;
    return ConvertTo(Across{}, BitCast(bits, a) - BitCast(bits, b)) * all(0x1p-25F);
}

template <std::size_t Inputs, std::size_t Outputs>
HWY_INLINE void addLayer(const Real* in, const std::array<std::array<float, Outputs>, Inputs>& weights,
                         Real* sums) {
#pragma GCC unroll 16
    for (std::size_t i = 0; i < Inputs; ++i)
#pragma GCC unroll 16
        for (std::size_t o = 0; o < Outputs; ++o)
            sums[o] = MulAdd(in[i], all(weights[i][o]), sums[o]);
}

/// Leaves only the chroma in the sidebands of one spatial frequency.
HWY_NOINLINE void weighBeats(Beats& in, const Likeness& like, const Column& column, std::size_t down) {
    constexpr std::size_t count = Weights::powers;
    const Weights& weights = column.scan.pal ? palWeights : ntscWeights;
    const Real floor = all(powerFloor);
    Complex estimates[beats][4];
    Real powers[beats][count], overall[count + Weights::places];
#pragma GCC unroll 6
    for (std::size_t p = 0; p < count; ++p)
        overall[p] = all(-powerFloor * (beats - 1));
    for (std::size_t k = 0; k < beats; ++k) {
        const Complex upper = in.upper[k], lower = in.lower[k], luma = in.luma[k];
        Complex* other = estimates[k];
        other[0] = times(lower, like.upperToLower);
        other[1] = times(luma, like.upperToLuma);
        other[2] = timesConjugate(upper, like.upperToLower);
        other[3] = times(luma, like.lowerToLuma);
        const Real found[count]{power(upper, floor),
                                power(lower, floor),
                                power(luma, floor),
                                power(minus(upper, other[0]), power(minus(lower, other[2]), floor)),
                                power(minus(upper, other[1]), floor),
                                power(minus(lower, other[3]), floor)};
#pragma GCC unroll 6
        for (std::size_t p = 0; p < count; ++p) {
            powers[k][p] = found[p];
            overall[p] = overall[p] + found[p];
        }
    }

    const Real level = overall[0] + overall[1] - floor;
#pragma GCC unroll 6
    for (std::size_t p = 0; p < count; ++p)
        overall[p] = logRatio(overall[p], level);
    const hn::RebindToSigned<Across> whole;
    const Real bin = ConvertTo(Across{}, And(Iota(whole, int(column.lane)), Set(whole, bins - 1)));
    overall[count] = logRatio(level, all(1)) * all(0.5F);
    overall[count + 1] = (bin - all(3.5F)) * all(0.25F);
    overall[count + 2] = all(cosine(4 * down));
    overall[count + 3] = all(sine(4 * down) * column.scan.lineLag);
    overall[count + 4] = all(cosine(8 * down));
    overall[count + 5] = all(1);
    Real shared[Weights::hidden];
#pragma GCC unroll 16
    for (Real& sum : shared)
        sum = all(0);
    addLayer(overall, weights.ofAllTimes, shared);

    for (std::size_t k = 0; k < beats; ++k) {
        Real logs[count], hidden[Weights::hidden], gains[Weights::gains];
#pragma GCC unroll 6
        for (std::size_t p = 0; p < count; ++p)
            logs[p] = logRatio(powers[k][p], level);
#pragma GCC unroll 16
        for (std::size_t h = 0; h < Weights::hidden; ++h)
            hidden[h] = shared[h];
        addLayer(logs, weights.ofBin, hidden);
#pragma GCC unroll 16
        for (Real& each : hidden)
            each = Max(each, all(0));
#pragma GCC unroll 6
        for (std::size_t g = 0; g < Weights::gains; ++g)
            gains[g] = all(weights.offsets[g]);
        addLayer(hidden, weights.ofHidden, gains);
        const auto weigh = [](Complex& own, const Complex* others, const Real* gain) HWY_ATTR {
            own = scaled(own, Clamp(gain[0], all(0), all(1)));
            own = scaledOnto(others[0], Clamp(gain[1], all(-1), all(1)), own);
            own = scaledOnto(others[1], Clamp(gain[2], all(-1), all(1)), own);
        };
        weigh(in.upper[k], estimates[k], gains);
        weigh(in.lower[k], estimates[k] + 2, gains + 3);
    }
}

HWY_INLINE void storeFields(const Complex* spectrum, const Column& column, std::size_t down, std::size_t part,
                            std::span<ChromaSpectrum, fieldsFound> found) {
    Complex reversed[beats];
    fourier<beats>(spectrum, reversed);
    const Complex unwindowed =
        scaled(column.interlace(down), all(fieldWindow[fields / 2] / fieldWindow[fields / 2 + 1]));
    const Complex inOrder[]{timesConjugate(reversed[1], unwindowed), reversed[0],
                            timesConjugate(reversed[beats - 1], unwindowed)};
#pragma GCC unroll 3
    for (std::size_t field = 0; field < fieldsFound; ++field) {
        pack(inOrder[field].re, &found[field][down][part][column.lane]);
        pack(inOrder[field].im, &found[field][down][part + 1][column.lane]);
    }
}

void separateStrip(const std::array<const Spectrum*, fields>& spectra, Scan scan,
                   std::span<ChromaSpectrum, fieldsFound> found) {
    // The older fields have long left the cache.
    for (const Spectrum* spectrum : spectra)
        for (const auto& parts : *spectrum)
            for (std::size_t p = 0; p < allParts; p += 2)
                hwy::Prefetch(parts[p].data());
    // In PAL, U lies around no vertical frequency and V around the highest, and each has a likeness of its own.
    const std::size_t height = scan.pal ? rows / 2 : rows;
    for (std::size_t lane = 0; lane < stripWidth; lane += Lanes(Across{})) {
        const Column column{spectra, scan, lane};
        for (std::size_t first = 0; first < rows; first += height) {
            const auto downAt = [&](std::size_t i) { return (first + i + rows - rows / 4) % rows; };
            Beats region[rows];
            for (std::size_t i = 0; i < height; ++i)
                column.transform(downAt(i), first > 0, region[i]);
            Likeness like = fitLikeness({region, height});
            if (scan.pal)
                like.upperToLower = {all(first > 0 ? -1 : 1), all(0)};
            for (std::size_t i = 0; i < height; ++i) {
                weighBeats(region[i], like, column, downAt(i));
                storeFields(region[i].upper, column, downAt(i), 0, found);
                storeFields(region[i].lower, column, downAt(i), 2, found);
            }
        }
    }
}

void overlapLines(const ChromaSpectrum& spectrum, ChromaLines& lines) {
    const Across d;
    for (std::size_t lane = 0; lane < stripWidth; lane += Lanes(d))
        for (std::size_t p = 0; p < chromaParts; p += 2) {
            Complex in[rows], reversed[rows];
            for (std::size_t k = 0; k < rows; ++k)
                in[k] = {unpack(&spectrum[k][p][lane]), unpack(&spectrum[k][p + 1][lane])};
            fourierDown(in, reversed);
#pragma GCC unroll 16
            for (std::size_t row = 0; row < rows; ++row) {
                Complex line = scaled(reversed[(rows - row) % rows], all(rowWindow(row) * rowStep / rows));
                if (row < rowStep)
                    line = plus(line, {Load(d, &lines[row + rowStep][p][lane]),
                                       Load(d, &lines[row + rowStep][p + 1][lane])});
                Store(line.re, d, &lines[row][p][lane]);
                Store(line.im, d, &lines[row][p + 1][lane]);
            }
        }
}

} // namespace jungle::tile::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jungle::tile {
HWY_EXPORT(projectRows);
HWY_EXPORT(demodulateRow);
HWY_EXPORT(remodulateRow);
HWY_EXPORT(weighChanges);
HWY_EXPORT(transformLines);
HWY_EXPORT(separateStrip);
HWY_EXPORT(overlapLines);

void project(ConstSamples in, std::size_t step, Matrix matrix, Samples out) {
    HWY_DYNAMIC_DISPATCH(projectRows)(in, step, matrix, out);
}
void demodulate(ConstSamples tiles, const Placing& placing, std::size_t row, std::span<Lines> strips) {
    HWY_DYNAMIC_DISPATCH(demodulateRow)(tiles, placing, row, strips);
}
void remodulate(std::span<const ChromaLines> strips, std::size_t row, const Placing& placing, Samples tiles) {
    HWY_DYNAMIC_DISPATCH(remodulateRow)(strips, row, placing, tiles);
}
void findChanges(ConstSamples found, Samples tiles) {
    HWY_DYNAMIC_DISPATCH(weighChanges)(found, tiles);
}
void transformDown(const Lines& lines, std::size_t top, Spectrum& spectrum) {
    HWY_DYNAMIC_DISPATCH(transformLines)(lines, top, spectrum);
}
void separate(const std::array<const Spectrum*, fields>& spectra, Scan scan,
              std::span<ChromaSpectrum, fieldsFound> found) {
    HWY_DYNAMIC_DISPATCH(separateStrip)(spectra, scan, found);
}
void transformBack(const ChromaSpectrum& spectrum, ChromaLines& lines) {
    HWY_DYNAMIC_DISPATCH(overlapLines)(spectrum, lines);
}
} // namespace jungle::tile
#endif
