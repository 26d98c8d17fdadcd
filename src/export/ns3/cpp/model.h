// The headers, and the types that the scenario is written in.
#pragma once

#include "ns3/core-module.h"
#include "ns3/mobility-module.h"
#include "ns3/network-module.h"
#include "ns3/propagation-module.h"
#include "ns3/wifi-module.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <deque>
#include <functional>
#include <list>
#include <map>
#include <numeric>
#include <optional>
#include <set>
#include <sstream>
#include <type_traits>
#include <utility>

using namespace ns3;

#ifdef __clang__
#pragma clang diagnostic ignored "-Woverlength-strings" // a trace is one string
#endif

// ---- What a scenario consists of. Times are in seconds and sizes in bytes. ----

struct Source
{
    enum { SATURATED, BMAP, CBR, PICTURES, TRACE } kind;
    std::vector<double> phaseProbabilities = {};
    // For each phase of a BMAP or level of pictures, its ways out: their rates, the phases they lead to and the frames they bring.
    struct Exits { std::vector<double> rates; std::vector<unsigned> phases, frames; };
    std::vector<Exits> exits = {};
    double interval = 0;
    std::vector<double> batches = {1}; // the probabilities of 1, 2, ... frames in an interval
    // A picture's mean size is meanBytes, times its place in the pattern, times the scale of the phase.
    struct Pictures { double meanBytes, spread, jitter, frameBytes; bool keepsSizes; std::vector<double> pattern, scales; };
    Pictures pictures = {};
    const char* trace = ""; // pairs of a gap and the frames that follow it
    const char* sizes = ""; // of each of those frames, if they are kept
    double timeScale = 1;
};

struct Flow
{
    std::string subject; // as a CSV cell
    unsigned copies;
    const Source* source;
    std::vector<unsigned> payloads;
    std::vector<double> shares;
};

struct TransmitQueue
{
    AcIndex category; // AC_BE_NQOS is the DCF
    unsigned buffer, cwMin, cwMax, aifsn;
    double txopLimit, lifetime;
    std::vector<Flow> flows;
};

struct Format
{
    std::string dataMode, controlMode;
    std::vector<std::string> basicModes; // a response goes at the highest of these that the frame's rate allows
    WifiPreamble preamble;
    unsigned widthMhz, guardIntervalNs, streams;
};

struct Group
{
    unsigned count;
    Format format; // in a plain cell
    double frameErrorRate, bitErrorRate;
    unsigned maxMpdus, maxAmpdu, maxAmsdu;
    bool receiverPerCopy;
    std::vector<TransmitQueue> queues;
};

struct Floor;
struct World;

// Makes the nodes of a run, and returns when their traffic may start.
using Builder = Time(World&);

struct Network
{
    Builder* build;
    WifiStandard standard;
    WifiPhyBand band;
    unsigned slotUs, streams, rtsThreshold;
    double maxAttempts;
    unsigned windowRetries; // the failure after so many resets the contention window
    std::vector<Group> groups;
    const Floor* floor = nullptr; // a plain cell has none
};

using Tails = std::vector<std::pair<std::string, double>>; // the name of a delayTail as a CSV cell, and its delay

struct Point
{
    std::string cells; // the CSV cells that open each of its rows
    double duration, warmup;
    unsigned runs, seed;
    Tails tails;
    Network network;
};
