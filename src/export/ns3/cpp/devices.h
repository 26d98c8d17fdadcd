// The ns-3 nodes, set up as one collision domain.
#pragma once
#include "model.h"

// Sends in the format it is given, whatever the peer is thought to support, and leaves the retry limit to the station.
class FixedRateManager : public WifiRemoteStationManager
{
  public:
    WifiTxVector data, control;
    std::function<bool(Ptr<const Packet>)> mayRetry = [](auto) { return true; };

    static TypeId GetTypeId()
    {
        static TypeId type =
            TypeId("wlan::FixedRateManager").SetParent<WifiRemoteStationManager>().AddConstructor<FixedRateManager>();
        return type;
    }

  private:
    using Peer = WifiRemoteStation*;
    Peer DoCreateStation() const override { return new WifiRemoteStation; }
    WifiTxVector DoGetDataTxVector(Peer, uint16_t) override { return data; }
    WifiTxVector DoGetRtsTxVector(Peer) override { return control; }
    bool DoNeedRetransmission(Peer, Ptr<const Packet> packet, bool) override { return mayRetry(packet); }
    void DoReportRxOk(Peer, double, WifiMode) override {}
    void DoReportRtsOk(Peer, double, WifiMode, double) override {}
    void DoReportDataOk(Peer, double, WifiMode, double, uint16_t, uint8_t) override {}
    void DoReportRtsFailed(Peer) override {}
    void DoReportDataFailed(Peer) override {}
    void DoReportFinalRtsFailed(Peer) override {}
    void DoReportFinalDataFailed(Peer) override {}
};

// Every node hears every other at once and at the same high power, so frames are lost only by overlapping.
Ptr<YansWifiChannel> MakeChannel()
{
    auto loss = CreateObject<FixedRssLossModel>();
    loss->SetRss(-30);
    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    return channel;
}

YansWifiPhyHelper PhyHelperFor(const Network& network, Ptr<YansWifiChannel> channel)
{
    unsigned streams = 1;
    for (auto& group : network.groups)
        streams = std::max(streams, group.streams);
    YansWifiPhyHelper phy;
    phy.SetChannel(channel);
    std::string band = network.band == WIFI_PHY_BAND_5GHZ ? "BAND_5GHZ" : "BAND_2_4GHZ";
    phy.Set("ChannelSettings", StringValue("{0, " + std::to_string(network.widthMhz) + ", " + band + ", 0}"));
    for (auto attribute : {"Antennas", "MaxSupportedTxSpatialStreams", "MaxSupportedRxSpatialStreams"})
        phy.Set(attribute, UintegerValue(streams));
    // Otherwise the gain of several antennas would let a receiver lock on to one of two colliding frames.
    phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel", "Threshold", DoubleValue(20));
    return phy;
}

void SetRates(Ptr<WifiNetDevice> device, const Network& network, const Group& group)
{
    auto manager = DynamicCast<FixedRateManager>(device->GetRemoteStationManager());
    bool shortPreamble = network.preamble == WIFI_PREAMBLE_SHORT;
    manager->data = WifiTxVector(WifiMode(group.dataMode), 0, network.preamble, network.guardIntervalNs, group.streams,
                                 group.streams, 0, network.widthMhz, false);
    manager->control = WifiTxVector(WifiMode(group.controlMode), 0, shortPreamble ? WIFI_PREAMBLE_SHORT : WIFI_PREAMBLE_LONG,
                                    800, 1, 1, 0, network.standard == WIFI_STANDARD_80211b ? 22 : 20, false);
    manager->SetShortPreambleEnabled(shortPreamble);
    manager->SetAttribute("NonUnicastMode", StringValue(group.controlMode)); // for CF-End
    for (auto& mode : group.basicModes)
        manager->AddBasicMode(WifiMode(mode));
}

void SetQueues(Ptr<WifiMac> mac, const Group& group)
{
    for (auto& queue : group.queues)
    {
        Ptr<Txop> txop = queue.category == AC_BE_NQOS ? mac->GetTxop() : Ptr<Txop>(mac->GetQosTxop(queue.category));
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
    if (auto he = device->GetHeConfiguration())
    {
        he->SetGuardInterval(NanoSeconds(network.guardIntervalNs));
        he->SetMpduBufferSize(group.maxMpdus > 64 ? 256 : 64);
    }
    SetRates(device, network, group);
    SetQueues(device->GetMac(), group);
    return device;
}
