#include "Dsp/Arithmetic.h"
#include "Formats/Outputs.h"
#include "Formats/Tape.h"
#include "Node/Spelling.h"
#include "Support/Catch.h"

using namespace jungle;
using namespace jungle::test;
using Catch::Contains;
using Form = Tape::Form;

namespace {

Trace samplesOf(const Tape& tape, Form form = Form::json) {
    return readBoth(*tape.open(form))[0];
}

std::string warningsOf(const Tape& tape, Form form = Form::json) {
    return join(tape.open(form)->info.warnings);
}

/// 16-bit stereo, with `level(sample)` on the left and half of it on the right.
template <class Level>
std::string stereo(int count, Level level) {
    std::vector<std::int16_t> codes;
    for (int i = 0; i < count; ++i)
        codes.insert(codes.end(), {std::int16_t(32768 * level(i)), std::int16_t(16384 * level(i))});
    return bytesOf(codes);
}

} // namespace

TEST_CASE("A TBC file's set-up is known however its levels were adjusted") {
    const bool japanese = GENERATE(false, true);
    Tape tape(japanese ? System::ntscJ : System::ntsc, 1);
    Json& video = tape.metadata["videoParameters"];
    const double black = video["black16bIre"], white = video["white16bIre"];
    for (const double adjust : {0.0, 0.05, 0.1, 0.15, 0.2, 0.5, -0.1})
        for (const bool whiteToo : {true, false}) {
            INFO("level_adjust " << adjust << ", of white too " << whiteToo);
            video["black16bIre"] = std::floor(black * (1 - adjust));
            video["white16bIre"] = whiteToo ? std::floor(white * (1 + adjust)) : white;
            CHECK(tape.open(whiteToo ? Form::database : Form::json)->info.system == (japanese ? "ntsc-j" : ""));
        }
    // As after ld-decode's AGC, which moves blanking and black together.
    for (std::uint16_t& code : tape.luma)
        code += 900;
    video["black16bIre"] = black + 900;
    video["white16bIre"] = white;
    CHECK(tape.open()->info.system == (japanese ? "ntsc-j" : ""));
    // As from ld-chroma-encoder, whose porch is at the black of a signal with set-up.
    for (std::uint16_t& code : tape.luma)
        code += 2688 - 900;
    video["black16bIre"] = black + 2688;
    CHECK(tape.open()->info.system == (japanese ? "ntsc-j" : ""));
}

TEST_CASE("A TBC file's system is left to its burst, whatever the metadata calls it") {
    const System id = GENERATE(System::palM, System::pal60, System::ntsc443, System::palN);
    Tape tape(id, 4);
    Json& video = tape.metadata["videoParameters"];
    if (&describe(id).scan == &scan525)
        video["black16bIre"] = 15360; // vhs-decode states set-up only for NTSC
    for (const Json& name : {Json("PAL-M"), Json("PAL_M"), Json("MPAL"), Json("PAL"), Json("NTSC"), Json()}) {
        video["system"] = name;
        CHECK(tape.open()->info.system.empty());
    }
    const auto capture = tape.open();
    const Bench bench = receive(readBoth(*capture)[0], capture->info.rate.value());
    CHECK(System(int(bench.readout("ident.system"))) == id);
}

TEST_CASE("A TBC file may be widescreen") {
    Tape tape(System::pal, 1);
    const Form form = GENERATE(Form::json, Form::database);
    CHECK_FALSE(tape.open(form)->info.aspect);
    tape.metadata["videoParameters"]["isWidescreen"] = true;
    CHECK(tape.open(form)->info.aspect == 16.0 / 9);
}

TEST_CASE("A TBC file's metadata may be odd, stale or broken") {
    Tape tape(System::ntsc, 3);
    const Trace whole = samplesOf(tape);
    CHECK(warningsOf(tape).empty());
    Json& fields = tape.metadata["fields"];
    fields.push_back({{"isFirstField", false}});
    CHECK_THAT(warningsOf(tape), Contains("lists 4 fields, but it holds 3"));
    fields = Json::array({{{"isFirstField", 1}, {"dropOuts", nullptr}}});
    CHECK_THAT(warningsOf(tape), Contains("lists 1 fields, but it holds 3"));
    CHECK((samplesOf(tape) == whole));

    const auto reopen = [&](const std::string& field) {
        tape.write("a.tbc.json",
                   R"({"videoParameters": {"fieldWidth": 910, "fieldHeight": 263, "isSourcePal": false,
            "note": "\"NaN"}, "fields": [)" +
                       field + "]}");
        return openCapture(tape / "a.tbc");
    };
    CHECK((readBoth(*reopen(R"({"vitsMetrics": {"wSNR": NaN, "bPSNR": -Infinity}})"))[0] == whole));
    CHECK((readBoth(*reopen(R"({"dropOuts": {"fieldLine": [0, 1e9, 50, 50], "startx": [1, 1, 9, 1e30],
                                             "endx": [5, 5, -3, 1e30]}})"))[0] == whole));
    CHECK_THROWS_WITH(reopen(R"({}, {"dropOuts": {"fieldLine": [1]}})"),
                      Contains("field 2") && Contains("dropOuts"));
    CHECK_THROWS_WITH(reopen(R"({"pad": "no"})"), Contains("a.tbc.json") && Contains("pad"));

    reopen("");
    tape.write("a.tbc.db", "This is not a database, and it is the later of the two.");
    last_write_time(tape / "a.tbc.db", last_write_time(tape / "a.tbc.json") + std::chrono::seconds(9));
    CHECK_THAT(join(openCapture(tape / "a.tbc")->info.warnings), Contains("not a database; reading a.tbc.json"));
    std::filesystem::remove(tape / "a.tbc.json");
    CHECK_THROWS_WITH(openCapture(tape / "a.tbc"), Contains("a.tbc.db"));
}

TEST_CASE("Skipping into a TBC file lands on the same samples as reading") {
    Tape tape(System::pal, 7);
    tape.separate();
    tape.metadata["videoParameters"]["isSubcarrierLocked"] = GENERATE(false, true);
    tape.metadata["fields"] =
        Json::parse(R"([{"isFirstField": false}, {}, {"isFirstField": true}, {"pad": true}])");
    tape.dropOut(0, 100, 300, 500);
    const Trace whole = samplesOf(tape);
    CHECK(tape.open()->info.length == std::ssize(whole));
    CHECK_THAT(warningsOf(tape), Contains("fail to alternate in 1 place"));
    for (const std::size_t count : {112700, 354120, 800000, 1176000, 2400000, 9000000}) {
        const auto capture = openCapture(tape / "a.tbc");
        capture->skip(5);
        capture->skip(std::int64_t(count) - 5);
        CHECK(largestDifference(readBoth(*capture)[0],
                                ConstSamples(whole).subspan(std::min(count, whole.size()))) == 0);
    }
}

TEST_CASE("The picture is held over the padded frames of a mapped disc") {
    const System id = GENERATE(System::pal, System::ntsc);
    Tape tape(id, 10);
    for (const int field : {0, 1, 4, 5, 6, 7}) {
        std::fill_n(tape.line(tape.luma, field, 1), tape.width * tape.height, 0);
        tape.metadata["fields"][std::size_t(field)]["pad"] = true;
    }
    const auto capture = tape.open(id == System::pal ? Form::json : Form::database);
    CHECK_THAT(join(capture->info.warnings), Contains("6 fields") && Contains("padding"));
    Bench bench(loadNetlist("reference"), capture->info.rate.value());
    bench.feed("cvbs", readBoth(*capture)[0]).settleFor(100.0_ms).run();
    CHECK(bench.frames().size() == 5);
    for (const Frame& frame : bench.frames())
        CHECK(barError(frame) < 0.02);
}

TEST_CASE("Listed drop-outs are filled with the subcarrier in phase") {
    const System id = GENERATE(System::pal, System::ntsc, System::palM, System::palN);
    const bool apart = GENERATE(false, true);
    INFO(describe(id).name << (apart ? ", apart" : ""));
    Tape tape(id, 2);
    if (apart)
        tape.separate();
    const auto read = [&](Form form) { return readBoth(*tape.open(form, {.chromaApart = true})); };
    const auto clean = read(Form::json);
    tape.dropOut(0, 24, 200, 800);
    tape.dropOut(0, 100, 333, 350);
    tape.dropOut(0, 100, 340, 601);
    tape.dropOut(1, 240, 5, 400);
    for (int line = 70; line < 80; ++line)
        tape.dropOut(1, line, 0, tape.width);
    const Form form = apart ? Form::database : Form::json;
    CHECK_THAT(warningsOf(tape, form), Contains("concealing 14 drop-outs"));
    const auto mended = read(form);
    // A line out of phase would be 0.5 or more off. The 7 degrees that PAL gains in twelve lines make 0.04, and
    // the bars' edges are sharp enough for some chroma to pass as luma.
    constexpr double allowed = 0.11;
    CHECK(largestDifference(mended[0], clean[0]) < allowed);
    CHECK(largestDifference(mended[1], clean[1]) < allowed);
}

TEST_CASE("A drop-out in SECAM is filled from a line with the same colour difference") {
    Tape tape(System::pal, 1);
    tape.metadata["videoParameters"]["fieldWidth"] = tape.width = 1024;
    tape.luma.clear();
    for (const float volts : hacktvComposite("-m secam", 16.0_MHz, 313 * 64.0_us))
        tape.luma.push_back(std::uint16_t(16384 + 53760 * volts));
    tape.dropOut(0, 100, 20, 1000);
    tape.dropOut(0, 131, 300, 900);
    const Bench bench = receive(samplesOf(tape), 16.0_MHz);
    // Down the green bar, which is far from grey in both colour differences.
    for (int row = 140; row < 240; row += 2)
        CHECK(colourIn(bench.frames().at(0), 0.43, 0.45, row / 576.0, (row + 1) / 576.0)[1] ==
              Approx(0.75).margin(0.06));
}

TEST_CASE("A drop-out takes its luma from the lines next to it") {
    Tape tape(System::pal, 1);
    for (int line = 98; line <= 102; ++line)
        std::for_each_n(tape.line(tape.luma, 0, line) + 400, 600, [](std::uint16_t& code) { code += 5000; });
    const Trace clean = samplesOf(tape);
    tape.dropOut(0, 100, 500, 900);
    CHECK(largestDifference(samplesOf(tape), clean) < 0.03);

    for (int line = 1; line <= tape.height; ++line)
        tape.dropOut(0, line, 0, tape.width);
    const auto capture = tape.open();
    readBoth(*capture);
    CHECK_THAT(join(capture->info.warnings), Contains("some drop-outs stay"));
}

TEST_CASE("Luma and chroma files are read apart, or as their sum") {
    Tape tape(System::ntsc, 2);
    CHECK_FALSE(tape.open(Form::json, {.chromaApart = true})->info.chromaApart);
    const Trace composite = samplesOf(tape);
    tape.separate();
    CHECK_FALSE(tape.open()->info.chromaApart);
    CHECK(largestDifference(samplesOf(tape), composite) < 1e-4);

    const auto capture = tape.open(Form::json, {.chromaApart = true});
    CHECK((capture->info.chromaApart && !capture->info.complex));
    auto [luma, chroma] = readBoth(*capture);
    CHECK(mean(chroma) == Approx(0).margin(1e-3));
    CHECK(deviation(chroma) > 0.1);
    kernel::mix(luma, 1, chroma, 1, 0, luma);
    CHECK(largestDifference(luma, composite) < 1e-4);
}

TEST_CASE("A disc's sound is read as its metadata describes it") {
    const auto [name, bits, isSigned, littleEndian, rate] =
        GENERATE(table<std::string, int, bool, bool, double>({{"s16le", 16, true, true, 44100},
                                                              {"s16be", 16, true, false, 48000},
                                                              {"u16le", 16, false, true, 44055.944},
                                                              {"s24le", 24, true, true, 96000},
                                                              {"u8", 8, false, true, 32000}}));
    INFO(name);
    Tape tape(System::ntsc, 1);
    CHECK(tape.open()->openSound() == nullptr);
    tape.metadata["pcmAudioParameters"] = {
        {"bits", bits}, {"isSigned", isSigned}, {"isLittleEndian", littleEndian}, {"sampleRate", rate}};
    tape.write("in",
               stereo(int(3 * rate), [rate = rate](int i) { return 0.8 * std::cos(twoPi * 997 * i / rate); }));
    REQUIRE(tape.run("ffmpeg -v error -f s16le -i in -f " + name + " a.pcm").status == 0);
    const auto capture = tape.open(bits == 16 ? Form::database : Form::json);
    CHECK(capture->info.warnings.empty());
    const Trace wanted = cosine(997.0_Hz, 0.6, Seconds{3}, soundRate);
    for (const std::size_t start : {100, 120007}) {
        const auto sound = capture->openSound();
        CHECK((sound->info.rate == soundRate && !sound->info.complex));
        sound->skip(std::int64_t(start));
        const Trace heard = readAll(*sound);
        CHECK(double(heard.size() + start) == Approx(144000).margin(1));
        CHECK(largestDifference(ConstSamples(heard).first(9000), ConstSamples(wanted).subspan(start, 9000)) <
              0.012);
    }
    Trace left(9000), right(9000);
    REQUIRE(capture->openStereo()->read({left, right}) == left.size());
    CHECK(kernel::extremes(ConstSamples(left).last(8000)).highest == Approx(0.8).margin(0.012));
    CHECK(kernel::extremes(ConstSamples(right).last(8000)).highest == Approx(0.4).margin(0.012));
    const std::vector inputs{tape / "a.tbc"};
    CHECK_THROWS_WITH(refuseToOverwrite(tape / "a.pcm", inputs), Contains("is the input"));
}

TEST_CASE("A disc's sound keeps in step with fields that have too little or too much of it") {
    Tape tape(System::pal, 10);
    const std::array counts{882, 882, 0, 0, 882, 1500, 882, 882, 882, 882};
    std::string pcm;
    for (std::size_t field = 0; field < counts.size(); ++field) {
        tape.metadata["fields"][field]["audioSamples"] = counts[field];
        pcm += stereo(counts[field], [&](int) { return double(field + 1) / 15; });
    }
    tape.write("a.pcm", pcm);
    const Trace heard = readAll(*tape.open(GENERATE(Form::json, Form::database))->openSound());
    REQUIRE(double(heard.size()) == Approx(9600).margin(3));
    for (std::size_t field = 0; field < counts.size(); ++field)
        for (const std::size_t within : {100, 860})
            CHECK(heard[960 * field + within] ==
                  Approx(counts[field] > 0 ? 0.05 * double(field + 1) : 0).margin(0.002));
}

TEST_CASE("Sound that is not as a disc's metadata says draws a warning") {
    Tape tape(System::pal, 6);
    const auto silence = [&](int count) { tape.write("a.pcm", stereo(count, [](int) { return 0; })); };
    Json& pcm = tape.metadata["pcmAudioParameters"];
    silence(1000);
    CHECK_THAT(warningsOf(tape), Contains("the sound ends at 0.0227 s") || Contains("the sound ends at 22.7 ms"));
    silence(6 * 960);
    pcm["sampleRate"] = 0;
    CHECK_THAT(warningsOf(tape), Contains("no rate"));
    pcm["sampleRate"] = 44100;
    for (Json& field : tape.metadata["fields"])
        field["audioSamples"] = 960;
    CHECK_THAT(warningsOf(tape), Contains("48 kHz"));
    CHECK(tape.open()->openSound()->info.length == 6 * 960);
    pcm["bits"] = 12;
    CHECK_THAT(warningsOf(tape), Contains("a.pcm is left out") && Contains("12 bits"));
    CHECK(tape.open()->openSound() == nullptr);
}
