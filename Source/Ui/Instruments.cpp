#include "Ui/Instruments.h"

#include "Measure/Sheet.h"
#include "Measure/Traces.h"
#include "Node/Error.h"

namespace jungle::ui {
namespace {

constexpr int headHeight = 28;

/// For each pixel shown, the first of the two that it lies between, and 256ths of the way to the second.
std::vector<std::pair<std::size_t, unsigned>> blendTable(int shown, int held) {
    std::vector<std::pair<std::size_t, unsigned>> table;
    for (int i = 0; i < shown; ++i) {
        const double place = std::clamp((i + 0.5) * held / shown - 0.5, 0.0, held - 1.001);
        table.emplace_back(std::size_t(place), unsigned(256 * (place - std::floor(place))));
    }
    return table;
}

/// What cannot be measured comes back with no readings, and the reason as its warning.
Measurements measure(const Sweep& sweep) {
    try {
        if (sweep.signal != Signal::video && sweep.signal != Signal::audio)
            throw Error("readings are for composite video and audio cables");
        // A utility node calls whatever passes through it video, so the rate has a say.
        return (sweep.signal == Signal::audio || sweep.rate < 1.0_MHz ? measureAudio : measureVideo)(
            sweep.channels[0], sweep.rate);
    } catch (const Error& error) {
        return {.warnings = {error.what()}};
    }
}

} // namespace

void Monitor::refresh(Player& player) {
    if (player.picture.take(frame_))
        scale();
}

/// Straight from the frame's sixteen bits to the screen's size, which is far cheaper than having JUCE
/// scale an image of the whole frame.
void Monitor::scale() {
    const int width = std::min(getWidth(), int(getHeight() * frame_.aspect));
    const auto height = int(width / frame_.aspect);
    if (frame_.width < 2 || frame_.height < 2 || height < 1)
        return;
    if (image_.getWidth() != width || image_.getHeight() != height)
        image_ = juce::Image(juce::Image::RGB, width, height, false);
    const juce::Image::BitmapData pixels(image_, juce::Image::BitmapData::writeOnly);
    const auto across = blendTable(width, frame_.width);
    int y = 0;
    for (const auto& [row, down] : blendTable(height, frame_.height)) {
        const auto upper = std::as_const(frame_).row(int(row));
        const auto lower = std::as_const(frame_).row(int(row) + 1);
        juce::uint8* out = pixels.getLinePointer(y++);
        for (const auto& [x, right] : across) {
            const auto gun = [&, first = 3 * x, share = right, below = down](std::size_t c) {
                const auto mix = [&](std::span<const std::uint16_t> line) {
                    return line[first + c] * (256 - share) + line[first + c + 3] * share;
                };
                return juce::uint8((mix(upper) * (256 - below) + mix(lower) * below) >> 24U);
            };
            reinterpret_cast<juce::PixelRGB*>(out)->setARGB(255, gun(0), gun(1), gun(2));
            out += pixels.pixelStride;
        }
    }
    repaint();
}

void Monitor::paint(juce::Graphics& g) {
    g.fillAll(juce::Colours::black);
    if (image_.isNull())
        write(g, "No picture", getLocalBounds().toFloat(), ink::faint, 14, juce::Justification::centred);
    else
        g.drawImageAt(image_, (getWidth() - image_.getWidth()) / 2, (getHeight() - image_.getHeight()) / 2);
}

ReadingsView::ReadingsView() {
    setViewedComponent(&list_, false);
    setScrollBarsShown(true, false);
    setWantsKeyboardFocus(false);
}

void ReadingsView::offer(const Sweep& sweep) {
    const juce::Time now = juce::Time::getCurrentTime();
    if (pending_.valid() || (wanted_ && std::abs((now - offered_).inSeconds()) < 0.5))
        return;
    offered_ = now;
    wanted_ = true;
    pending_ = std::async(std::launch::async, measure, sweep);
}

void ReadingsView::collect() {
    if (!pending_.valid() || pending_.wait_for(std::chrono::seconds(0)) != std::future_status::ready)
        return;
    if (Measurements measurements = pending_.get(); wanted_)
        show(std::move(measurements));
}

void ReadingsView::clear() {
    wanted_ = false;
    show({});
}

void ReadingsView::show(Measurements measurements) {
    list_.measurements = std::move(measurements);
    resized();
    list_.repaint();
}

void ReadingsView::resized() {
    const int notes = measurements().warnings.empty() ? 8 : 48;
    list_.setSize(getWidth() - getScrollBarThickness(),
                  std::max(getHeight(), drawing::heightOfReadings(measurements()) + notes));
    Viewport::resized();
}

void ReadingsView::List::paint(juce::Graphics& g) {
    auto area = getLocalBounds().reduced(8, 0);
    drawing::drawReadings(g, area.toFloat(), measurements);
    write(g, measurements.standard(), area.withHeight(32).toFloat(), ink::text, 12.5F,
          juce::Justification::centredRight);
    if (measurements.warnings.empty())
        return;
    const juce::String note(measurements.warnings.front());
    g.setColour(ink::faint);
    g.setFont(13);
    g.drawFittedText(note.substring(0, 1).toUpperCase() + note.substring(1),
                     area.withTrimmedTop(drawing::heightOfReadings(measurements)), juce::Justification::centred, 2,
                     1);
}

const juce::StringArray& Scope::kindNames() {
    static const juce::StringArray names{"Waveform",  "Vectorscope", "Spectrum",
                                         "Waterfall", "Audio meter", "Readings"};
    return names;
}

Scope::Scope(Session& session, std::size_t slot, Kind kind) : session_(session), slot_(slot) {
    setOpaque(true);
    kindBox_.addItemList(kindNames(), 1);
    kindBox_.setSelectedItemIndex(int(kind), juce::dontSendNotification);
    kindBox_.onChange = line_.onValueChange = [this] { redraw(); };
    line_.setRange(0, 625, 1);
    line_.textFromValueFunction = [](double line) {
        return line < 1 ? juce::String("frame") : "line " + juce::String(int(line));
    };
    line_.valueFromTextFunction = [](const juce::String& text) {
        return text.retainCharacters("0123456789").getDoubleValue();
    };
    line_.setValue(105, juce::dontSendNotification);
    line_.setTooltip("The line to show, counted from the first field's sync");
    addAndMakeVisible(kindBox_);
    addAndMakeVisible(line_);
    addChildComponent(readings_);
}

void Scope::watch(const std::string& address, std::optional<Kind> kind) {
    session_.watch.scope[slot_] = address;
    readings_.clear();
    if (kind)
        kindBox_.setSelectedItemIndex(int(*kind));
    repaint();
}

void Scope::refresh() {
    constexpr int patience = 12;
    readings_.collect();
    if (session_.player.sweeps[slot_].take(sweep_)) {
        session_.player.lines.label(sweep_);
        unfed_ = 0;
        redraw();
    } else if (session_.player.playing && ++unfed_ == patience) {
        sweep_ = {};
        redraw();
    }
}

void Scope::redraw() {
    line_.setVisible(kind() == Kind::waveform);
    readings_.setVisible(kind() == Kind::readings && sweep_.size() > 0);
    if (!readings_.isVisible())
        readings_.clear();
    if (face_.isNull())
        return;
    juce::Graphics g(face_);
    g.fillAll(ink::well);
    const auto area = face_.getBounds().toFloat();
    if (sweep_.size() == 0)
        write(g, "No signal on this cable", area, ink::faint, 13, juce::Justification::centred);
    else if (kind() == Kind::waveform)
        drawWaveform(g, area, sweep_, int(line_.getValue()));
    else if (kind() == Kind::vectors)
        drawVectors(g, area, sweep_);
    else if (kind() == Kind::readings)
        readings_.offer(sweep_);
    else if (kind() == Kind::meter)
        drawMeter(g, area, sweep_);
    else
        drawSpectrum(g, area, sweep_, kind() == Kind::waterfall ? &waterfall_ : nullptr);
    repaint();
}

void Scope::paint(juce::Graphics& g) {
    g.fillAll(ink::panel);
    const auto right = float(line_.isVisible() ? line_.getX() : getWidth());
    write(g, session_.watch.scope[slot_],
          juce::Rectangle<float>::leftTopRightBottom(float(kindBox_.getRight()) + 8, 0, right - 6, headHeight),
          colourOf(sweep_.signal), 12);
    g.drawImageAt(face_, 0, headHeight);
}

void Scope::resized() {
    auto head = getLocalBounds().removeFromTop(headHeight).reduced(6, 4);
    kindBox_.setBounds(head.removeFromLeft(104));
    line_.setBounds(head.removeFromRight(96));
    readings_.setBounds(getLocalBounds().withTrimmedTop(headHeight));
    face_ = juce::Image(juce::Image::RGB, std::max(80, getWidth()), std::max(40, getHeight() - headHeight), true);
    redraw();
}

} // namespace jungle::ui
