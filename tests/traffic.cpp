// Random traffic through a decoder, from many power-ups, with stalls, resets and wrong lengths.
// Usage: traffic record|compare PACKETS, beside frames.hex, which has for each frame its
// configuration, its number of beats, and the beats. Comparing with the recorded
// trace of the ports gives exit status 3 at the first clock that differs.
#include <cstdio>
#include <fstream>
#include <random>
#include <string>
#include <vector>

#include "Vtop.h"

double sc_time_stamp() { return 0; }

struct Frame {
    uint64_t config;
    std::vector<uint64_t> beats;
};

int main(int argc, char** argv) {
    const bool record = std::string(argv[1]) == "record";
    const size_t packets = std::stoul(argv[2]);
    std::vector<Frame> frames;
    std::ifstream file("frames.hex");
    for (uint64_t config, beats; file >> std::hex >> config >> beats;) {
        frames.push_back({config, std::vector<uint64_t>(beats)});
        for (uint64_t& word : frames.back().beats) file >> word;
    }
    FILE* trace = fopen("trace.bin", record ? "wb" : "rb");
    VerilatedContext context;
    context.threads(1);
    context.commandArgs(argc, argv);
    context.randReset(2);
    std::mt19937_64 random(1);
    const unsigned one_in[] = {1, 1, 1, 2, 2, 5, 30};

    for (size_t sent = 0, run = 1; sent < packets; run++) {
        context.randSeed(run);
        Vtop top(&context);
        const unsigned offer = one_in[random() % 7], take = one_in[random() % 7];
        const Frame* frame = &frames[0];
        size_t beat = 0, length = 0, reset_in = 0;
        top.s_axis_tvalid = 0;
        for (size_t end = sent + 25; sent < end;) {
            top.rst = reset_in-- == 0;
            if (top.rst) reset_in = random() % (1ul << (2 + random() % 14)), beat = length = 0;
            if (beat == length) {
                frame = &frames[random() % frames.size()], beat = 0;
                const size_t beats = frame->beats.size();
                length = random() % 16 ? beats : 1 + random() % (5 * beats);
            }
            top.s_axis_tvalid |= random() % offer == 0;
            const bool offered = top.s_axis_tvalid;
            const Frame& shown = offered ? *frame : frames[random() % frames.size()];
            top.s_axis_tdata = shown.beats[beat % shown.beats.size()];
#ifdef CONFIGURED
            top.s_axis_tuser = (beat ? frames[random() % frames.size()] : shown).config;
#endif
            top.s_axis_tlast = offered ? beat == length - 1 : random() % 2;
            top.m_axis_tready = random() % take == 0;
            top.clk = 0;
            top.eval();

            const uint64_t data = top.m_axis_tdata;
            const uint64_t payload = data << 25 | top.m_axis_tuser << 1 | top.m_axis_tlast;
            uint64_t seen = (top.m_axis_tvalid ? payload << 1 | 1 : 0) << 1 | top.s_axis_tready, good;
            if (record) fwrite(&seen, sizeof seen, 1, trace);
            else if (!fread(&good, sizeof good, 1, trace) || good != seen) return 3;

            const bool taken = offered && top.s_axis_tready;
            sent += top.m_axis_tvalid && top.m_axis_tready && top.m_axis_tlast;
            top.clk = 1;
            top.eval();
            if (taken) beat++, top.s_axis_tvalid = 0;
        }
    }
    return fclose(trace);
}
