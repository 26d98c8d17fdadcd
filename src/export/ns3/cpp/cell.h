// A plain cell: one collision domain.
#pragma once
#include "noise.h"
#include "world.h"

// A station of the group, or a receiver for it.
Ptr<WifiNetDevice> MakeDevice(const Network& network, const Group& group, Ptr<YansWifiChannel> channel)
{
    YansWifiPhyHelper phy;
    phy.SetChannel(channel);
    std::string band = network.band == WIFI_PHY_BAND_5GHZ ? "BAND_5GHZ" : "BAND_2_4GHZ";
    phy.Set("ChannelSettings", StringValue("{0, " + std::to_string(group.format.widthMhz) + ", " + band + ", 0}"));
    // Otherwise the gain of several antennas would let a receiver lock on to one of two colliding frames.
    phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel", "Threshold", DoubleValue(20));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac", "QosSupported", BooleanValue(group.queues[0].category != AC_BE_NQOS));
    auto device = InstallOnNewNode(WifiHelperFor(network), phy, mac);
    device->GetPhy()->SetSlot(MicroSeconds(network.slotUs));
    SetStreams(device->GetPhy(), network.streams);
    if (auto he = device->GetHeConfiguration())
        he->SetGuardInterval(NanoSeconds(group.format.guardIntervalNs));
    SetLargestWindow(device->GetMac(), device->GetHeConfiguration(), group.maxMpdus > 64 ? 256 : 64);
    SetWindowRetries(device->GetMac(), network.windowRetries);
    SetRates(device->GetRemoteStationManager(), group.format);
    SetQueues(device->GetMac(), group);
    return device;
}

// A group's stations send to receivers that never contend.
void AddStations(World& world, const Group& group, Ptr<YansWifiChannel> channel)
{
    const Network& network = world.network;
    unsigned copies = 0;
    for (auto& queue : group.queues)
        for (auto& flow : queue.flows)
            copies += flow.copies;
    std::vector<Mac48Address> receivers;
    while (receivers.size() < (group.receiverPerCopy ? copies : 1))
    {
        auto receiver = MakeDevice(network, group, channel);
        receivers.push_back(receiver->GetMac()->GetAddress());
        if (HasErrors(group))
            AddNoise(network, receiver);
    }
    for (unsigned i = 0; i < group.count; ++i)
        world.stations.emplace_back(network, group, MakeDevice(network, group, channel), receivers, &world.air, world.tallies);
}

Time BuildCell(World& world)
{
    auto channel = MakeChannel();
    for (auto& group : world.network.groups)
        AddStations(world, group, channel);
    return world.AgreeOverTheAir();
}
