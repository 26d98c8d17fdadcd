// One run of one collision domain.
#pragma once
#include "devices.h"
#include "noise.h"
#include "station.h"

void LogTransmission(uint32_t node, WifiPhyBand band, WifiConstPsduMap psdus, WifiTxVector vector, double)
{
    auto psdu = psdus.begin()->second;
    std::fprintf(stderr, "%.1f us: node %u sends %s, %zu MPDU, %u B, %s, for %.1f us, NAV %.0f us\n",
                 Simulator::Now().GetSeconds() * 1e6, node, psdu->GetHeader(0).GetTypeString(), psdu->GetNMpdus(),
                 psdu->GetSize(), vector.GetMode().GetUniqueName().c_str(),
                 WifiPhy::CalculateTxDuration(psdus, vector, band).GetSeconds() * 1e6, psdu->GetDuration().GetSeconds() * 1e6);
}

// A group's stations send to receivers that never contend.
void AddStations(std::deque<Station>& stations, const Network& network, const Group& group, Air& air, Tallies& tallies,
                 const std::function<Ptr<WifiNetDevice>()>& makeDevice)
{
    unsigned copies = 0;
    for (auto& queue : group.queues)
        for (auto& flow : queue.flows)
            copies += flow.copies;
    std::vector<Mac48Address> receivers;
    while (receivers.size() < (group.receiverPerCopy ? copies : 1))
    {
        auto receiver = makeDevice();
        receivers.push_back(receiver->GetMac()->GetAddress());
        if (group.frameErrorRate > 0 || group.bitErrorRate > 0)
            receiver->GetPhy()->SetPostReceptionErrorModel(CreateObject<Noise>(group, receivers.back()));
    }
    for (unsigned i = 0; i < group.count; ++i)
        stations.emplace_back(network, group, makeDevice(), receivers, air, tallies);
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

std::vector<Measurement> Run(const Point& point, bool log)
{
    Air air;
    Tallies tallies;
    std::deque<Station> stations;
    auto channel = MakeChannel();
    for (auto& group : point.network.groups)
        AddStations(stations, point.network, group, air, tallies, [&] {
            auto device = MakeDevice(point.network, group, channel);
            auto phy = device->GetPhy();
            if (log)
                phy->TraceConnectWithoutContext(
                    "PhyTxPsduBegin", MakeBoundCallback(LogTransmission, device->GetNode()->GetId(), phy->GetPhyBand()));
            return device;
        });

    Time start = MilliSeconds(1);
    for (auto& station : stations)
        start = station.AgreeFrom(start);
    for (auto& station : stations)
        Simulator::Schedule(start, &Station::Start, &station);
    Simulator::Schedule(start + Seconds(point.warmup), [&tallies] {
        for (auto& [flow, tally] : tallies)
            tally = {};
    });
    Simulator::Stop(start + Seconds(point.warmup + point.duration));
    Simulator::Run();
    Simulator::Destroy();
    return MeasureNetwork(point, tallies);
}
