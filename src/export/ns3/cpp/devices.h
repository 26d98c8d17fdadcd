// The ns-3 nodes.
#pragma once
#include "rates.h"

YansWifiPhyHelper PhyHelperFor(const Network& network, Ptr<YansWifiChannel> channel)
{
    YansWifiPhyHelper phy;
    phy.SetChannel(channel);
    std::string band = network.band == WIFI_PHY_BAND_5GHZ ? "BAND_5GHZ" : "BAND_2_4GHZ";
    phy.Set("ChannelSettings", StringValue("{0, " + std::to_string(network.widthMhz) + ", " + band + ", 0}"));
    // Otherwise the gain of several antennas would let a receiver lock on to one of two colliding frames.
    phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel", "Threshold", DoubleValue(20));
    return phy;
}

Ptr<Txop> TxopOf(Ptr<WifiMac> mac, const TransmitQueue& queue)
{
    return queue.category == AC_BE_NQOS ? mac->GetTxop() : Ptr<Txop>(mac->GetQosTxop(queue.category));
}

void SetQueues(Ptr<WifiMac> mac, const Group& group)
{
    for (auto& queue : group.queues)
    {
        Ptr<Txop> txop = TxopOf(mac, queue);
        txop->SetMinCw(queue.cwMin);
        txop->SetMaxCw(queue.cwMax);
        txop->SetAifsn(queue.aifsn);
        txop->SetTxopLimit(MicroSeconds(std::llround(queue.txopLimit * 1e6)));
    }
    for (std::string category : {"VO", "VI", "BE", "BK"})
    {
        mac->SetAttribute(category + "_MaxAmpduSize", UintegerValue(group.maxAmpdu));
        mac->SetAttribute(category + "_MaxAmsduSize", UintegerValue(group.maxAmsdu));
    }
}

// A station of the group, or a receiver for it.
Ptr<WifiNetDevice> MakeDevice(const Network& network, const Group& group, Ptr<YansWifiChannel> channel)
{
    auto node = CreateObject<Node>();
    node->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
    WifiHelper wifi;
    wifi.SetStandard(network.standard);
    wifi.DisableFlowControl();
    wifi.SetRemoteStationManager(FixedRateManager::GetTypeId().GetName(), "RtsCtsThreshold", UintegerValue(network.rtsThreshold));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac", "QosSupported", BooleanValue(group.queues[0].category != AC_BE_NQOS));
    auto device = DynamicCast<WifiNetDevice>(wifi.Install(PhyHelperFor(network, channel), mac, node).Get(0));
    device->GetPhy()->SetSlot(MicroSeconds(network.slotUs));
    unsigned streams = 1;
    for (auto& other : network.groups)
        streams = std::max(streams, other.streams);
    SetStreams(device->GetPhy(), streams);
    if (auto he = device->GetHeConfiguration())
        he->SetGuardInterval(NanoSeconds(network.guardIntervalNs));
    SetLargestWindow(device->GetMac(), device->GetHeConfiguration(), group.maxMpdus > 64 ? 256 : 64);
    SetWindowRetries(device->GetMac(), network.windowRetries);
    SetRates(device, network, group);
    SetQueues(device->GetMac(), group);
    return device;
}
