// A hard clipper in JUCE's oversampler at its best quality, as a peer for the benchmark.
// src/subject.rs in the benchmark defines the protocol.
//
// Usage: juce-peer iir|fir STAGES

#include <juce_dsp/juce_dsp.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <string>
#include <vector>

int main(int argc, char** argv) {
    using Oversampling = juce::dsp::Oversampling<float>;
    constexpr std::size_t blockFrames = 256;
    constexpr float drive = 3.981072f;  // 12 dB

    if (argc != 3) return 2;
    const auto type = std::string(argv[1]) == "fir" ? Oversampling::filterHalfBandFIREquiripple
                                                    : Oversampling::filterHalfBandPolyphaseIIR;
    Oversampling oversampling(2, std::stoul(argv[2]), type, true);
    oversampling.initProcessing(blockFrames);
    const juce::ScopedNoDenormals noDenormals;

    std::uint32_t frames = 0;
    while (std::fread(&frames, sizeof frames, 1, stdin) == 1) {
        std::vector<float> audio(2 * std::size_t{frames});
        if (std::fread(audio.data(), sizeof(float), audio.size(), stdin) != audio.size()) return 1;
        float* channels[] = {audio.data(), audio.data() + frames};

        const auto start = std::chrono::steady_clock::now();
        for (std::size_t at = 0; at < frames; at += blockFrames) {
            juce::dsp::AudioBlock<float> block(channels, 2, at, std::min(blockFrames, frames - at));
            auto high = oversampling.processSamplesUp(block);
            for (std::size_t channel = 0; channel < 2; ++channel) {
                float* samples = high.getChannelPointer(channel);
                for (std::size_t i = 0; i < high.getNumSamples(); ++i)
                    samples[i] = std::clamp(samples[i] * drive, -1.0f, 1.0f);
            }
            oversampling.processSamplesDown(block);
        }
        const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();

        std::fwrite(&seconds, sizeof seconds, 1, stdout);
        std::fwrite(audio.data(), sizeof(float), audio.size(), stdout);
        std::fflush(stdout);
    }
}
