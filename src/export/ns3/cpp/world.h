// All that one run keeps.
#pragma once
#include "station.h"

struct World
{
    const Network& network;
    unsigned run;
    Air air = {};
    Tallies tallies = {};
    std::deque<Station> stations = {};

    // Returns when all agreements will have been made.
    Time AgreeOverTheAir()
    {
        Time start = MilliSeconds(1);
        for (auto& station : stations)
            start = station.AgreeFrom(start);
        return start;
    }
};
