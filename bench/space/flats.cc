// Many 802.11ax cells on ns-3.48, with Poisson traffic both ways, A-MPDUs and no beacons. Prints one JSON object.
//
// It reads the number of nodes; for each its channel and the number of its access point, which for an access point is
// its own; and then the loss in dB between every two.
// --spectrum takes SpectrumWifiPhy, which OFDMA and overlapping channels need, in place of the faster YansWifiPhy.
#include "ns3/core-module.h"
#include "ns3/mobility-module.h"
#include "ns3/network-module.h"
#include "ns3/propagation-module.h"
#include "ns3/spectrum-module.h"
#include "ns3/wifi-module.h"

#include <cstdio>
#include <ctime>
#include <deque>
#include <iostream>

using namespace ns3;

static double warmup = 0.05, duration = 1, deliveredBits = 0;

struct Flow
{
    Ptr<NetDevice> from, to;
    double rate;
    unsigned payload, burst;
    Ptr<ExponentialRandomVariable> gap = CreateObject<ExponentialRandomVariable>();
    Ptr<UniformRandomVariable> size = CreateObject<UniformRandomVariable>();

    void Wait()
    {
        Simulator::Schedule(Seconds(gap->GetValue(burst / rate, 0)), &Flow::Arrive, this);
    }

    void Arrive()
    {
        for (unsigned left = size->GetInteger(1, 2 * burst - 1); left > 0; --left)
            from->Send(Create<Packet>(payload), to->GetAddress(), 0x88b5);
        Wait();
    }
};

static void Acked(Ptr<const WifiMpdu> mpdu)
{
    if (mpdu->GetHeader().IsQosData() && Simulator::Now().GetSeconds() >= warmup)
        deliveredBits += 8 * (mpdu->GetPacketSize() - 8);
}

int main(int argc, char** argv)
{
    unsigned mcs = 7, burst = 1, downBytes = 1400, upBytes = 200, count;
    double down = 0, up = 0;
    bool spectrum = false;
    CommandLine cmd;
    cmd.AddValue("spectrum", "", spectrum);
    cmd.AddValue("mcs", "", mcs);
    cmd.AddValue("down", "frames a second for each station", down);
    cmd.AddValue("burst", "downlink frames that arrive together, on average", burst);
    cmd.AddValue("up", "frames a second from each station", up);
    cmd.AddValue("downBytes", "", downBytes);
    cmd.AddValue("upBytes", "", upBytes);
    cmd.AddValue("time", "measured seconds", duration);
    cmd.Parse(argc, argv);
    Config::SetDefault("ns3::HeConfiguration::GuardInterval", TimeValue(NanoSeconds(800)));
    Config::SetDefault("ns3::WifiMac::BE_MaxAmpduSize", UintegerValue(6500631));
    Config::SetDefault("ns3::WifiMac::MpduBufferSize", UintegerValue(64));

    std::cin >> count;
    std::vector<unsigned> channels(count), homes(count);
    for (unsigned i = 0; i < count; ++i)
        std::cin >> channels[i] >> homes[i];
    NodeContainer nodes(count);
    MobilityHelper().Install(nodes);
    auto losses = CreateObject<MatrixPropagationLossModel>();
    for (unsigned i = 0; i < count * count; ++i)
    {
        double loss;
        std::cin >> loss;
        losses->SetLoss(nodes.Get(i / count)->GetObject<MobilityModel>(), nodes.Get(i % count)->GetObject<MobilityModel>(), loss, false);
    }
    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    channel->SetPropagationLossModel(losses);
    auto spectrumChannel = CreateObject<MultiModelSpectrumChannel>();
    spectrumChannel->AddPropagationLossModel(losses);

    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211ax);
    wifi.DisableFlowControl();
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", StringValue("HeMcs" + std::to_string(mcs)));
    NetDeviceContainer devices;
    for (unsigned i = 0; i < count; ++i)
    {
        YansWifiPhyHelper yansPhy;
        yansPhy.SetChannel(channel);
        SpectrumWifiPhyHelper spectrumPhy;
        spectrumPhy.SetChannel(spectrumChannel);
        WifiPhyHelper& phy = spectrum ? static_cast<WifiPhyHelper&>(spectrumPhy) : yansPhy;
        phy.Set("ChannelSettings", StringValue("{" + std::to_string(channels[i]) + ", 20, BAND_5GHZ, 0}"));
        WifiMacHelper mac;
        SsidValue ssid(Ssid("flat" + std::to_string(homes[i])));
        if (homes[i] == i)
            mac.SetType("ns3::ApWifiMac", "Ssid", ssid, "BeaconGeneration", BooleanValue(false));
        else
            mac.SetType("ns3::StaWifiMac", "Ssid", ssid, "MaxMissedBeacons", UintegerValue(1000000));
        devices.Add(wifi.Install(phy, mac, nodes.Get(i)));
    }
    std::deque<Flow> flows;
    for (unsigned i = 0; i < count; ++i)
    {
        if (homes[i] == i)
            continue;
        auto ap = DynamicCast<WifiNetDevice>(devices.Get(homes[i]));
        NetDeviceContainer station(devices.Get(i));
        WifiStaticSetupHelper::SetStaticAssociation(ap, station);
        WifiStaticSetupHelper::SetStaticBlockAck(ap, station, {0});
        Simulator::Schedule(MilliSeconds(2), &Flow::Wait, &flows.emplace_back(Flow{ap, devices.Get(i), down, downBytes, burst}));
        Simulator::Schedule(MilliSeconds(2), &Flow::Wait, &flows.emplace_back(Flow{devices.Get(i), ap, up, upBytes, 1}));
    }
    Config::ConnectWithoutContext("/NodeList/*/DeviceList/*/$ns3::WifiNetDevice/Mac/AckedMpdu", MakeCallback(&Acked));
    Simulator::Stop(Seconds(warmup));
    Simulator::Run();
    std::clock_t start = std::clock();
    Simulator::Stop(Seconds(duration));
    Simulator::Run();
    std::printf("{\"throughput\":%.6g,\"cpu_s\":%.4g}\n", deliveredBits / duration, double(std::clock() - start) / CLOCKS_PER_SEC);
    Simulator::Destroy();
}
