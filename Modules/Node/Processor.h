#pragma once

#include <juce_audio_processors/juce_audio_processors.h>

#include <span>

namespace jungle {

/// A `juce::AudioProcessor` with no editor, programs, MIDI or state of its own: the patch holds those.
/// JUCE processes in place, and copies any input that a node might overwrite. Here the outputs take the
/// first channels and the inputs follow them, so that nothing is overwritten and nothing is copied.
class Processor : public juce::AudioProcessor {
public:
    Processor(juce::String name, int inputChannels, int outputChannels)
        : AudioProcessor(
              BusesProperties()
                  .withInput("in", juce::AudioChannelSet::discreteChannels(outputChannels + inputChannels))
                  .withOutput("out", juce::AudioChannelSet::discreteChannels(std::max(1, outputChannels)),
                              outputChannels > 0)),
          name_(std::move(name)) {}

    /// The graph allocates whenever the block length changes. A host avoids that by always passing
    /// the same, and saying in `count` how much of the graph's buffers is signal.
    void takeLengthFrom(const std::size_t& count) { count_ = &count; }

    using AudioProcessor::processBlock;
    void processBlock(juce::AudioBuffer<float>& buffer, juce::MidiBuffer&) final {
        const std::size_t count = count_ != nullptr ? *count_ : std::size_t(buffer.getNumSamples());
        if (count > 0)
            process({buffer.getArrayOfWritePointers(), std::size_t(buffer.getNumChannels())}, count);
    }

    const juce::String getName() const override { return name_; }
    void prepareToPlay(double, int) override {}
    void releaseResources() override {}
    double getTailLengthSeconds() const override { return 0; }
    bool acceptsMidi() const override { return false; }
    bool producesMidi() const override { return false; }
    juce::AudioProcessorEditor* createEditor() override { return nullptr; }
    bool hasEditor() const override { return false; }
    int getNumPrograms() override { return 1; }
    int getCurrentProgram() override { return 0; }
    void setCurrentProgram(int) override {}
    const juce::String getProgramName(int) override { return {}; }
    void changeProgramName(int, const juce::String&) override {}
    void getStateInformation(juce::MemoryBlock&) override {}
    void setStateInformation(const void*, int) override {}

private:
    virtual void process(std::span<float* const> channels, std::size_t count) = 0;

    juce::String name_;
    const std::size_t* count_ = nullptr;
};

} // namespace jungle
