// Pictures and videos as other programs write them. FFmpeg's own program makes the files.
#include "Formats/Media.h"
#include "Support/Catch.h"
#include "Support/Programs.h"
#include "Support/Signals.h"

using namespace jungle;
using namespace jungle::test;
using namespace std::string_literals;
using Catch::Contains;

namespace {

using Colour = std::array<double, 3>;

struct Files : Scratch {
    void ffmpeg(const std::string& arguments) const {
        const Outcome outcome = run("ffmpeg -v error -y " + arguments);
        INFO(arguments << '\n' << outcome.err);
        REQUIRE(outcome.status == 0);
    }

    Frame picture(const std::string& name) const { return Media(*this / name).pictureAt({}, 480, 4.0 / 3); }
};

std::string warningsOf(const Media& media) {
    std::string text;
    for (const std::string& warning : media.warnings())
        text += warning + "\n";
    return text;
}

void checkMiddle(const Frame& frame, const Colour& codes, double margin = 3) {
    const Colour seen = colourIn(frame, 0.45, 0.55, 0.45, 0.55);
    for (std::size_t c = 0; c < 3; ++c)
        CHECK(seen[c] * 255 == Approx(codes[c]).margin(margin));
}

double meanDifference(const Frame& a, const Frame& b) {
    double sum = 0;
    for (std::size_t i = 0; i < a.pixels().size(); ++i)
        sum += std::abs(a.store[i] - b.store[i]);
    return sum / 65535 / double(a.pixels().size());
}

int whiteRows(const Frame& frame) {
    int rows = 0;
    for (int y = 0; y < frame.height; ++y)
        rows += frame.row(y)[3 * 360 + 1] > 32768 ? 1 : 0;
    return rows;
}

std::string bigEndian(std::size_t value, int bytes) {
    std::string text;
    while (bytes-- > 0)
        text += char(value >> unsigned(8 * bytes));
    return text;
}

std::string littleEndian(std::size_t value, int bytes) {
    const std::string text = bigEndian(value, bytes);
    return {text.rbegin(), text.rend()};
}

/// A white block in one corner, which each orientation puts somewhere else.
const std::string flagged = "-f lavfi -i color=black:96x64:r=25:d=0.12,drawbox=0:0:40:16:white:fill ";
/// What Exif's orientations 1 to 8 ask for.
const std::array<std::string, 8> turns{"null",
                                       "hflip",
                                       "hflip,vflip",
                                       "vflip",
                                       "transpose=cclock_flip",
                                       "transpose=clock",
                                       "transpose=clock_flip",
                                       "transpose=cclock"};

Trace soundOf(Media& media, Seconds length) {
    Trace sound(std::size_t(length * 48.0_kHz));
    for (std::size_t done = 0; done < sound.size(); done += 801)
        media.readSound(Samples(sound).subspan(done, std::min<std::size_t>(801, sound.size() - done)));
    return sound;
}

/// For each tenth of a second: `#` for a tone of 1 kHz, `.` for silence.
std::string heardIn(Media& media, int tenths) {
    const Trace sound = soundOf(media, 100.0_ms * tenths);
    std::string heard;
    for (int i = 0; i < tenths; ++i) {
        const ConstSamples middle = between(sound, 100.0_ms * (i + 0.45), 100.0_ms * (i + 0.65), 48.0_kHz);
        heard += std::abs(toneIn(middle, 1.0_kHz, 48.0_kHz)) > 0.02 ? '#' : deviation(middle) < 0.002 ? '.' : '?';
    }
    return heard;
}

} // namespace

TEST_CASE("A photo is laid out as its Exif says, in any format") {
    const Files files;
    files.ffmpeg(flagged +
                 "-frames 1 a.jpg -frames 1 a.png -frames 1 -lossless 1 a.webp -frames 1 -pix_fmt rgb24 a.tiff");
    for (std::size_t tag = 1; tag <= 8; ++tag) {
        const std::string entry = "\x12\x01\x03\0\1\0\0\0"s + littleEndian(tag, 4);
        const std::string exif =
            "MM\0*\0\0\0\x08\0\1\x01\x12\0\x03\0\0\0\1"s + bigEndian(tag << 16U, 4) + "\0\0\0\0"s;
        files.write("b.jpg",
                    files.read("a.jpg").insert(2, "\xFF\xE1" + bigEndian(exif.size() + 8, 2) + "Exif\0\0"s + exif));
        files.write("b.png",
                    files.read("a.png").insert(33, bigEndian(exif.size(), 4) + "eXIf" + exif + "\0\0\0\0"s));
        const std::string chunks = files.read("a.webp").substr(8) + "EXIF" + littleEndian(exif.size(), 4) + exif;
        files.write("b.webp", "RIFF" + littleEndian(chunks.size(), 4) + chunks);
        // Entries go by their tags. That for the resolution's unit makes room.
        std::string tiff = files.read("a.tiff");
        tiff.erase(tiff.rfind("\x28\x01\x03\0\1\0\0\0"s), entry.size());
        files.write("b.tiff", tiff.insert(tiff.rfind("\x15\x01\x03\0\1\0\0\0"s), entry));

        files.ffmpeg("-i a.png -vf " + turns[tag - 1] + " upright.png");
        const Frame upright = files.picture("upright.png");
        for (const char* name : {"b.jpg", "b.png", "b.webp", "b.tiff"}) {
            INFO(name << ", orientation " << tag);
            CHECK(meanDifference(files.picture(name), upright) < 0.005);
        }
    }
}

TEST_CASE("A video is laid out as its display matrix says, mirrored or not") {
    const Files files;
    files.ffmpeg(flagged + "-c:v mpeg4 -q 1 a.mov");
    constexpr std::array<std::array<int, 4>, 8> matrices{{{1, 0, 0, 1},
                                                          {-1, 0, 0, 1},
                                                          {-1, 0, 0, -1},
                                                          {1, 0, 0, -1},
                                                          {0, 1, 1, 0},
                                                          {0, 1, -1, 0},
                                                          {0, -1, -1, 0},
                                                          {0, -1, 1, 0}}};
    for (std::size_t i = 0; i < matrices.size(); ++i) {
        std::string movie = files.read("a.mov");
        const std::size_t matrix = movie.rfind("tkhd") + 44;
        for (std::size_t k = 0; k < 4; ++k)
            movie.replace(matrix + 4 * (k + k / 2), 4, bigEndian(std::size_t(matrices[i][k] * 65536L), 4));
        files.write("b.mov", movie);
        files.ffmpeg("-i a.mov -frames 1 -vf " + turns[i] + " upright.png");
        INFO(turns[i]);
        CHECK(meanDifference(files.picture("b.mov"), files.picture("upright.png")) < 0.005);
    }
}

TEST_CASE("The container's aspect overrules the codec's") {
    const Files files;
    const std::string name = GENERATE("wide.mkv", "wide.mp4");
    files.ffmpeg("-f lavfi -i color=white:180x144:r=25:d=0.1 -c:v libx264 plain.mkv");
    files.ffmpeg("-i plain.mkv -c copy -aspect 16:9 " + name);
    CHECK(whiteRows(files.picture(name)) == 360);
}

TEST_CASE("Each colour matrix and range gives the colour that was encoded") {
    const auto [matrix, tag] = GENERATE(table<std::string, std::string>({{"bt601", "smpte170m"},
                                                                         {"bt709", "bt709"},
                                                                         {"fcc", "fcc"},
                                                                         {"smpte240m", "smpte240m"},
                                                                         {"bt2020", "bt2020nc"}}));
    const auto [range, format] =
        GENERATE(table<std::string, std::string>({{"tv", "yuv420p10le"}, {"pc", "yuv444p"}}));
    INFO(matrix << ", " << range);
    const Files files;
    files.ffmpeg("-f lavfi -i color=0x20BF20:64x48:d=0.04,format=rgb24 -vf scale=out_color_matrix=" + matrix +
                 ":out_range=" + range + ",format=" + format + " -colorspace " + tag + " -color_range " + range +
                 " -c:v ffv1 a.mkv");
    Media media(files / "a.mkv");
    checkMiddle(media.pictureAt({}, 480, 4.0 / 3), {32, 191, 32});
    CHECK(warningsOf(media).empty());
}

TEST_CASE("Wide primaries and HDR are converted, with a warning") {
    // zimg makes them. This colour is below the knee.
    const auto [conversion, warning] = GENERATE(table<std::string, std::string>({
        {"p=2020:t=2020_10", "primaries"},
        {"p=smpte432:t=709", "primaries"},
        {"p=2020:t=smpte2084:npl=203", "high dynamic range"},
        {"p=2020:t=arib-std-b67:npl=203", "high dynamic range"},
    }));
    INFO(conversion);
    const Files files;
    files.ffmpeg("-f lavfi -i color=0xA07860:64x48:d=0.04,format=gbrp -vf zscale=pin=709:tin=709:m=2020_ncl:r=tv:" +
                 conversion + ",format=yuv444p10le -c:v ffv1 a.mkv");
    Media media(files / "a.mkv");
    // zimg applies HLG's system gamma to each channel, where BT.2100 applies it to luminance.
    checkMiddle(media.pictureAt({}, 480, 4.0 / 3), {160, 120, 96},
                conversion.find("b67") == conversion.npos ? 3 : 8);
    CHECK_THAT(warningsOf(media), Contains(warning));
}

TEST_CASE("A colour matrix that is not supported, or not stated for HD, gets a warning") {
    const auto [options, warning] = GENERATE(table<std::string, std::string>(
        {{"-vf setparams=colorspace=ycgco", "ycgco"}, {"-s 1280x720", "does not state"}}));
    const Files files;
    files.ffmpeg(flagged + options + " -frames 1 -c:v ffv1 a.mkv");
    Media media(files / "a.mkv");
    media.pictureAt({}, 480, 4.0 / 3);
    CHECK_THAT(warningsOf(media), Contains(warning));
}

TEST_CASE("Transparency is shown over black, in every form") {
    const std::string output =
        GENERATE("-pix_fmt yuva420p -c:v libvpx-vp9 a.webm", "-pix_fmt yuva420p -auto-alt-ref 0 -c:v libvpx a.webm",
                 "-pix_fmt yuva444p10le -c:v prores_ks a.mov", "-pix_fmt argb -c:v qtrle a.mov",
                 "-pix_fmt rgba64be a.png", "-pix_fmt ya8 a.png", "-pix_fmt rgba a.tiff",
                 "-pix_fmt yuva420p a.webp", "-pix_fmt gbrap10le -c:v ffv1 a.mkv");
    INFO(output);
    const Files files;
    files.ffmpeg("-f lavfi -i color=white@0.25:64x48,format=rgba -frames 1 " + output);
    checkMiddle(files.picture(output.substr(output.rfind(' ') + 1)), {64, 64, 64});
}

TEST_CASE("What is transparent does not bleed into what is not") {
    const Files files;
    files.write("a.pam", "P7\nWIDTH 2\nHEIGHT 2\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n"
                         "\xFF\0\0\0\0\xFF\0\xFF\xFF\0\0\0\0\xFF\0\xFF"s);
    const Colour edge = colourIn(files.picture("a.pam"), 0.48, 0.52, 0.4, 0.6);
    CHECK(edge[0] < 0.01);
    CHECK(edge[1] == Approx(0.5).margin(0.1));
}

TEST_CASE("Recordings that are joined play in turn, whatever changes between them") {
    // The second's clock carries on, starts again, or leaps.
    const auto [second, start] = GENERATE(
        table<std::string, double>({{"-ac 6", 0.5}, {"-ac 1 -ar 32000", 0}, {"-ar 44100 -pix_fmt yuv422p", 5000}}));
    INFO(second);
    const Files files;
    const std::string codecs = " -c:v mpeg2video -c:a ac3 -f mpegts ";
    files.ffmpeg(
        "-f lavfi -i color=white:64x48:r=25:d=0.48 -f lavfi -i sine=1000:r=48000:d=0.3,apad=whole_dur=0.48 -ac 2" +
        codecs + "a.ts");
    files.ffmpeg(
        "-f lavfi -i color=white:128x72:r=25:d=0.48 -f lavfi -i sine=1000:r=48000:d=0.3,apad=whole_dur=0.48 " +
        second + " -output_ts_offset " + std::to_string(start) + codecs + "b.ts");
    files.write("all.ts", files.read("a.ts") + files.read("b.ts") + files.read("a.ts"));
    Media media(files / "all.ts");
    CHECK(heardIn(media, 15) == "###..###..###..");
    CHECK(whiteRows(media.pictureAt(300.0_ms, 480, 4.0 / 3)) == 480);
    CHECK(whiteRows(media.pictureAt(800.0_ms, 480, 4.0 / 3)) == 360);
    CHECK(whiteRows(media.pictureAt(1300.0_ms, 480, 4.0 / 3)) == 480);
    CHECK_FALSE(media.endedBy(1300.0_ms));
    media.pictureAt(1600.0_ms, 480, 4.0 / 3);
    CHECK(media.endedBy(1600.0_ms));
    CHECK_THAT(warningsOf(media), Contains("time stamps jump"));
}

TEST_CASE("Sound keeps to its time stamps") {
    const auto [filter, heard, warning] = GENERATE(table<std::string, std::string, std::string>({
        {"aselect='not(between(t,0.2,0.5))'", "##...#..", "gaps in its sound"},
        {"asetpts=PTS+0.2/TB", "..######", ""},
        {"asetpts='PTS+gt(T,0.3)*0.1/TB'", "###.###.", "gaps in its sound"},
        {"asetpts='PTS+(random(0)*0.008)/TB'", "######..", ""},
    }));
    INFO(filter);
    const Files files;
    files.ffmpeg("-f lavfi -i color=gray:64x48:r=25:d=0.8 -f lavfi -i sine=1000:r=44100:d=0.6 -af \"" + filter +
                 "\" -c:v ffv1 -c:a pcm_s16le a.mkv");
    Media media(files / "a.mkv");
    CHECK(heardIn(media, 8) == heard);
    CHECK_THAT(warningsOf(media), Contains(warning));
    CHECK(media.warnings().empty() == warning.empty());
}

TEST_CASE("Sound that overlaps itself is cut, and sound before the picture is kept") {
    const Files files;
    files.ffmpeg("-itsoffset 0.2 -f lavfi -i color=gray:64x48:r=25:d=0.6 -f lavfi -i sine=1000:r=48000:d=0.8 -c:v "
                 "ffv1 -c:a pcm_s16le "
                 R"(-bsf:a 'setts=ts=if(lt(N\,10)\,PTS\,PREV_OUTPTS+gte(N\,24)*(PTS-PREV_INPTS))' a.mkv)");
    Media media(files / "a.mkv");
    CHECK(heardIn(media, 8) == "#####...");
    CHECK_THAT(warningsOf(media), Contains("overlaps in its sound"));
    media.pictureAt(750.0_ms, 480, 4.0 / 3);
    CHECK_FALSE(media.endedBy(750.0_ms));
}

TEST_CASE("The last picture lasts as long as the file says") {
    const Files files;
    files.ffmpeg("-f lavfi -i testsrc=64x48:r=10:d=0.3 -final_delay 100 a.gif");
    Media media(files / "a.gif");
    media.pictureAt(1100.0_ms, 480, 4.0 / 3);
    CHECK_FALSE(media.endedBy(1100.0_ms));
    CHECK(media.endedBy(1250.0_ms));
}

TEST_CASE("An ordinary video gets no warning") {
    const std::string output =
        GENERATE("-c:v libx264 -c:a aac a.mp4", "-c:v libx264 -c:a aac a.ts", "-c:v libvpx -c:a libvorbis a.webm",
                 "-c:v libvpx -c:a libopus a.webm", "-c:v libtheora -c:a libvorbis a.ogv",
                 "-c:v mpeg4 -c:a libmp3lame a.avi", "-c:v mpeg2video -bf 2 -c:a mp2 a.mpg");
    INFO(output);
    const Files files;
    files.ffmpeg("-f lavfi -i testsrc=64x48:r=25:d=0.6,format=yuv420p -f lavfi -i sine=1000:d=0.6 " + output);
    Media media(files / output.substr(output.rfind(' ') + 1));
    CHECK(heardIn(media, 8) == "######..");
    media.pictureAt(800.0_ms, 480, 4.0 / 3);
    CHECK(media.endedBy(800.0_ms));
    INFO(warningsOf(media));
    CHECK(media.warnings().empty());
}

TEST_CASE("render and generate print and report a video's warnings") {
    const std::string command =
        GENERATE("render a.mkv -o x.y4m", "generate a.mkv -o x.s16", "generate a.mkv --system nbtv -o x.wav");
    INFO(command);
    const Files files;
    files.ffmpeg(flagged + "-vf setparams=color_trc=smpte2084 -c:v ffv1 a.mkv");
    const Outcome outcome = files.run("jungle " + command + " --report -");
    CHECK(outcome.status == 0);
    CHECK_THAT(outcome.err, Contains("warning: a.mkv: it has a high dynamic range"));
    CHECK_THAT(outcome.out, Contains("\"a.mkv: it has a high dynamic range"));
    CHECK(files.run("jungle " + command + " --report a.mkv").status != 0);
}

TEST_CASE("White is full scale, whatever the depth and the range that it is stored in") {
    const std::string format = GENERATE("bgr0", "gray", "gbrp16le", "yuv420p", "yuv444p10le", "bgra");
    INFO(format);
    const Files files;
    files.ffmpeg("-f lavfi -i color=white:64x48:d=0.04,format=gbrp16le,geq=r=65535:g=65535:b=65535 -pix_fmt " +
                 format + " -c:v ffv1 a.mkv");
    Media media(files / "a.mkv");
    CHECK(media.pictureAt({}, 480, 4.0 / 3).row(240)[3 * 360 + 1] > 65500);
}
