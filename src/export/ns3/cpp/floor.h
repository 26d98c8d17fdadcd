// What a network has besides, when it is more than one plain cell. Levels are in dBm on 20 MHz, and ratios in dB.
#pragma once
#include "model.h"

struct Radio
{
    unsigned link;
    std::string channel; // as ns-3's ChannelSettings
    Format format;
};

struct Transceiver
{
    double txPower, noiseFigure, sensitivity, preambleSinr, energyThreshold;
    std::optional<double> captureMargin = {}, obssPd = {};
};

struct Emlsr
{
    unsigned paddingDelayUs, transitionDelayUs;
};

struct MuEdca
{
    unsigned aifsn, cwMin, cwMax;
    double timer;
};

struct Trigger
{
    unsigned users;
    double interval;
    bool asksForReports;
    unsigned leastBytes, mostBytes; // of the A-MPDU that a resource unit is sized for
    std::optional<MuEdca> muEdca = {};
};

struct Equipment
{
    std::vector<Radio> radios;
    bool hasQos;
    unsigned window;                             // the largest block ACK window that it takes part in
    std::optional<Transceiver> transceiver = {}; // without it, any overlap spoils a frame
    std::optional<Emlsr> emlsr = {};
    unsigned downlinkUsers = 1;
    std::optional<Trigger> trigger = {};
};

const int NONE = -1;

// One node. Nodes and groups are known by their places in the lists.
struct Site
{
    const Equipment* equipment;
    int group; // NONE if it only receives
    int accessPoint; // the one it is associated with, or NONE
    unsigned colour;
    std::vector<int> receivers; // for each copy of each flow
};

// What one run draws. Long tables compile far faster as text.
struct FloorPlan
{
    const char* losses; // for each link, from each node to those before it; empty if all are CLEAR_LOSS
    const char* modes;  // a sender, a receiver, a link, and the mode that `mcs = auto` picks there
};

const double CLEAR_LOSS = 46;

struct Floor
{
    bool needsSpectrum;
    std::vector<std::pair<unsigned, unsigned>> links; // the lowest and highest MHz of each
    std::vector<Site> sites;
    std::vector<FloorPlan> plans; // taken in turn by the runs
};
