#pragma once

#include "Ui/Browser.h"
#include "Ui/Canvas.h"
#include "Ui/Files.h"
#include "Ui/Inspector.h"
#include "Ui/Instruments.h"
#include "Ui/ServicePanel.h"
#include "Ui/Transport.h"

namespace jungle::ui {

/// The whole editor: browsers and controls on the left, the canvas, and the instruments on the right.
class Workbench final : public juce::Component,
                        public juce::FileDragAndDropTarget,
                        private juce::MenuBarModel,
                        private juce::Timer {
public:
    explicit Workbench(Session& session);
    ~Workbench() override;

    Files& files() { return files_; }
    /// A patch, a preset's name, a capture, a picture or a video.
    void openAnything(const std::string& name, const CaptureOptions& options = {});
    std::function<void()> onQuit;

    void paint(juce::Graphics& g) override;
    void resized() override;
    bool keyPressed(const juce::KeyPress& key) override;
    bool isInterestedInFileDrag(const juce::StringArray&) override { return true; }
    void filesDropped(const juce::StringArray& dropped, int, int) override;

private:
    struct Command {
        juce::String menu, name;
        juce::KeyPress key;
        std::function<void()> action;
    };

    std::vector<Command> fileCommands();
    std::vector<Command> editCommands();
    std::vector<Command> viewCommands();
    void addCommandsTo(juce::PopupMenu& menu, const juce::String& title);
    juce::StringArray getMenuBarNames() override { return {"File", "Edit", "View"}; }
    juce::PopupMenu getMenuForIndex(int, const juce::String& title) override;
    void menuItemSelected(int, int) override {}

    std::vector<Browser::Entry> presetEntries();
    std::vector<Browser::Entry> nodeEntries();
    void addProbeItems(juce::PopupMenu& menu, const std::string& address);
    void toggleFullScreen();
    void timerCallback() override;

    Session& session_;
    Dialogs dialogs_{session_, *this};
    Files files_{session_, dialogs_};
    std::vector<Command> commands_;
    juce::MenuBarComponent menuBar_;
    Transport transport_{session_, dialogs_};
    Browser presets_{"Search presets (Ctrl+P)", [this] { return presetEntries(); }};
    Browser nodes_{"Search nodes (Ctrl+K)", [this] { return nodeEntries(); }};
    Inspector inspector_{session_, dialogs_};
    ServicePanel service_{session_, dialogs_};
    juce::TabbedComponent library_{juce::TabbedButtonBar::TabsAtTop}, controls_{juce::TabbedButtonBar::TabsAtTop};
    Canvas canvas_{session_};
    Monitor monitor_;
    std::array<Scope, Player::scopes> scopes_{
        {{session_, 0, Scope::Kind::waveform}, {session_, 1, Scope::Kind::vectors}}};
    juce::TooltipWindow tooltips_{this};
    Selection inspected_;
    bool fullScreen_ = false;
    int ticks_ = 0;
};

} // namespace jungle::ui
