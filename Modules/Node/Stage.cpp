#include "Node/Stage.h"

#include <utility>

namespace jungle {

using Kind = ParameterInfo::Kind;

Input::Input(Stage& owner, std::string name, Signal signal, std::string help, Need need) {
    owner.declaration_.inputs.push_back({std::move(name), signal, std::move(help), need});
    owner.inputs_.push_back(this);
}

Output::Output(Stage& owner, std::string name, Signal signal, std::string help) {
    owner.declaration_.outputs.push_back({std::move(name), signal, std::move(help)});
    owner.outputs_.push_back(this);
}

void Output::pass(const Input& in) const {
    for (std::size_t c = 0; c < 3; ++c)
        if (pen(c).size() > 0)
            pass(in, c, c);
}

void Output::pass(const Input& in, std::size_t from, std::size_t to) const {
    // A block that a change of a parameter has cut may not be passed on in the other part.
    if (strands_[to] != nullptr && in.strands_[from] != nullptr && part_.size() == strands_[to]->size() &&
        part_.size() == in.strands_[from]->size())
        strands_[to]->share(*in.strands_[from]);
    else
        pen(to).trace(in.wave(from));
}

void Output::scale(const Input& in, float gain, float offset) const {
    if (gain == 1 && offset == 0)
        pass(in, 0);
    else if (heard())
        pen().trace(in.wave(), gain, offset);
}

Parameter::Parameter(Stage& owner, ParameterInfo info) : value_(info.initial), wanted_(info.initial) {
    owner.declaration_.parameters.push_back(std::move(info));
    owner.parameters_.push_back(this);
}

Parameter::Parameter(Stage& owner, std::string name, double initial, Range range, Unit unit, std::string help,
                     Change change)
    : Parameter(owner, {std::move(name), Kind::real, initial, range, unit, std::move(help), change}) {}

WholeNumber::WholeNumber(Stage& owner, std::string name, int initial, Range range, Unit unit, std::string help,
                         Change change)
    : Parameter(owner, {std::move(name), Kind::whole, double(initial), range, unit, std::move(help), change}) {}

Toggle::Toggle(Stage& owner, std::string name, bool initial, std::string help, Change change)
    : Parameter(owner,
                {std::move(name), Kind::toggle, double(initial), {0, 1}, Unit::none, std::move(help), change}) {}

ChoiceBase::ChoiceBase(Stage& owner, std::string_view name, int initial, std::span<const std::string_view> names,
                       std::string_view help, Change change)
    : Parameter(owner,
                {std::string(name), Kind::choice, double(initial), Range{0, double(names.size() - 1)}, Unit::none,
                 std::string(help), change, std::vector<std::string>(names.begin(), names.end())}) {}

FileName::FileName(Stage& owner, std::string help) : owner_(owner) {
    owner.declaration_.file = std::move(help);
}

const std::string& FileName::operator()() const {
    return owner_.file_;
}

Text::Text(Stage& owner, std::string help) : FileName(owner, std::move(help)) {
    owner.declaration_.fileSetting = "text";
}

Readout::Readout(Stage& owner, std::string name, Unit unit, std::string help) {
    owner.declaration_.readouts.push_back({std::move(name), unit, std::move(help)});
    owner.readouts_.push_back(this);
}

void Stage::setParameter(std::size_t index, double value) {
    if (parameters_[index]->wanted_.exchange(value) != value)
        changed_ = true;
}

void Stage::overrule(std::size_t index, std::optional<double> value) {
    if (std::exchange(parameters_[index]->overruled_, value) != value)
        changed_.store(true, std::memory_order_relaxed);
}

bool Stage::latchParameters() {
    if (!changed_.load(std::memory_order_relaxed))
        return false;
    changed_ = false;
    for (Parameter* parameter : parameters_)
        parameter->value_ = parameter->overruled_.value_or(parameter->wanted_);
    return true;
}

void Stage::start(const Setup& setup) {
    setup_ = setup;
    latchParameters();
    prepare(setup);
    update();
}

std::size_t Stage::run(std::int64_t position, std::size_t count) {
    position_ = position;
    produced_ = count;
    if (latchParameters())
        update();
    process(count);
    return produced_;
}

} // namespace jungle
