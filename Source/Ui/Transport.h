#pragma once

#include "Ui/Dialogs.h"

namespace jungle::ui {

/// The strip that chooses the source, and plays, pauses and records it.
class Transport final : public juce::Component {
public:
    Transport(Session& session, Dialogs& dialogs);

    /// A capture, a picture or a video. It asks for the rate if the file does not say.
    void openSource(const std::filesystem::path& file, const CaptureOptions& options = {});
    void chooseSource();
    void setAudible(bool audible);
    void refresh();
    void resized() override;

private:
    void toggleRecording();
    void showSources();
    void listen(const LiveRequest& request);

    Session& session_;
    Dialogs& dialogs_;
    const Source* shown_ = nullptr;
    juce::ComboBox pattern_, system_;
    juce::TextButton aired_{"RF", "Send it through a transmitter, and into the IF stages"};
    juce::TextButton open_{"Source...",
                           "Listen to a sound card or a radio, or play a capture, a picture or a video"};
    juce::TextButton play_{"Pause", "Play or pause (space)"}, step_{"Step", "One frame on"};
    juce::TextButton loop_{"Loop", "Start a capture again at its end"};
    juce::TextButton sound_{"Sound", "Play the sound"}, record_{"Record", "Write the picture and sound to a file"};
    juce::Slider seek_{juce::Slider::LinearBar, juce::Slider::NoTextBox};
};

} // namespace jungle::ui
