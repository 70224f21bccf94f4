#pragma once

#include "Ui/Dialogs.h"
#include "Ui/Form.h"
#include "Ui/Session.h"

namespace jungle::ui {

/// The selected node's controls and readouts, made from its declaration.
class Inspector final : public Form {
public:
    Inspector(Session& session, Dialogs& dialogs) : session_(session), dialogs_(dialogs) {}
    void refresh();

private:
    void build();
    void addParameter(const NodeType& type, std::size_t index);
    void addSignalChoice();
    void addFileChoice(const std::string& help);
    double valueOf(std::size_t index) const;
    std::string driversOf(const ParameterInfo& info) const;

    Session& session_;
    Dialogs& dialogs_;
    juce::ValueTree node_;
    std::string path_ = "?";
};

} // namespace jungle::ui
