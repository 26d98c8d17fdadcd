// One run of a network.
#pragma once
#include "world.h"

void LogTransmission(uint32_t node, WifiPhy* phy, WifiConstPsduMap psdus, WifiTxVector vector, double)
{
    double airtime = WifiPhy::CalculateTxDuration(psdus, vector, phy->GetPhyBand()).GetSeconds();
    for (auto& [station, psdu] : psdus)
        std::fprintf(stderr, "%.1f us: node %u sends %s, %zu MPDU, %u B, %s, for %.1f us, NAV %.0f us, on channel %u\n",
                     Simulator::Now().GetSeconds() * 1e6, node, psdu->GetHeader(0).GetTypeString(), psdu->GetNMpdus(),
                     psdu->GetSize(), vector.GetMode(station).GetUniqueName().c_str(), airtime * 1e6,
                     psdu->GetHeader(0).GetDuration().GetSeconds() * 1e6, unsigned(phy->GetChannelNumber()));
}

void LogTransmissions()
{
    for (uint32_t node = 0; node < NodeList::GetNNodes(); ++node)
        for (auto phy : DynamicCast<WifiNetDevice>(NodeList::GetNode(node)->GetDevice(0))->GetPhys())
            phy->TraceConnectWithoutContext("PhyTxPsduBegin", MakeBoundCallback(LogTransmission, node, PeekPointer(phy)));
}

std::vector<Measurement> MeasureNetwork(const Point& point, Tallies& tallies)
{
    std::vector<Measurement> measurements;
    Tally total;
    bool anySaturated = false, allAggregate = true;
    for (auto& group : point.network.groups)
        for (auto& queue : group.queues)
            for (auto& flow : queue.flows)
            {
                bool saturated = flow.source->kind == Source::SATURATED, aggregates = group.maxAmpdu || group.maxAmsdu;
                Measure(measurements, flow.subject, tallies[&flow], group.count * point.duration, saturated, aggregates,
                        point.tails);
                total.Add(tallies[&flow]);
                anySaturated |= saturated;
                allAggregate &= aggregates;
            }
    Measure(measurements, "total", total, point.duration, anySaturated, allAggregate, point.tails);
    return measurements;
}

std::vector<Measurement> Run(const Point& point, unsigned run, bool log)
{
    World world{point.network, run};
    Time start = point.network.build(world);
    if (log)
        LogTransmissions();
    for (auto& station : world.stations)
        Simulator::Schedule(start, &Station::Start, &station);
    Simulator::Schedule(start + Seconds(point.warmup), [&world] {
        for (auto& [flow, tally] : world.tallies)
            tally = {};
    });
    Simulator::Stop(start + Seconds(point.warmup + point.duration));
    Simulator::Run();
    Simulator::Destroy();
    return MeasureNetwork(point, world.tallies);
}
