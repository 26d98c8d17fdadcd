// A floor of access points and their associated stations, as 802.11be, OFDMA and multi-link operation need.
#pragma once
#if !__has_include("ns3/wifi-static-setup-helper.h")
#error "802.11be, OFDMA and multi-link operation are exported for ns-3.48."
#endif
#include "scheduler.h"
#include "sites.h"

// Every PHY of a device may be moved to any of its links, as under EMLSR.
SpectrumWifiPhyHelper PhysFor(const Floor& floor, const Equipment& equipment, const Media& media)
{
    SpectrumWifiPhyHelper phy(equipment.radios.size());
    for (size_t i = 0; i < equipment.radios.size(); ++i)
    {
        unsigned link = equipment.radios[i].link;
        FrequencyRange range{MHz_u(floor.links[link].first), MHz_u(floor.links[link].second)};
        phy.AddChannel(media.Spectrum(link), range);
        if (!equipment.emlsr)
            phy.AddPhyToFreqRangeMapping(i, range);
    }
    if (auto delays = equipment.emlsr)
        phy.Set("ChannelSwitchDelay", TimeValue(MicroSeconds(std::min(delays->paddingDelayUs, delays->transitionDelayUs))));
    return phy;
}

void SetEmlsr(WifiMacHelper& mac, const Floor& floor, const Site& site)
{
    std::string links;
    unsigned width = 20;
    for (const Radio& radio : site.equipment->radios)
    {
        links += (links.empty() ? "" : ",") + std::to_string(RadioOn(floor.sites[site.accessPoint], radio.link));
        width = std::max(width, radio.format.widthMhz);
    }
    auto [padding, transition] = *site.equipment->emlsr;
    mac.SetEmlsrManager("ns3::DefaultEmlsrManager", "EmlsrLinkSet", StringValue(links), "EmlsrPaddingDelay",
                        TimeValue(MicroSeconds(padding)), "EmlsrTransitionDelay", TimeValue(MicroSeconds(transition)),
                        "AuxPhyChannelWidth", UintegerValue(width), "AuxPhyMaxModClass", EnumValue(WIFI_MOD_CLASS_EHT));
}

Ptr<WifiNetDevice> MakeMember(const Network& network, const Site& site, const Media& media)
{
    const Equipment& equipment = *site.equipment;
    bool isAccessPoint = site.accessPoint == NONE;
    WifiHelper wifi = WifiHelperFor(network);
    WifiMacHelper mac;
    if (isAccessPoint)
        mac.SetType("ns3::ApWifiMac", "BeaconGeneration", BooleanValue(false), "BsrLifetime", TimeValue(Seconds(1e8)));
    else
        mac.SetType("ns3::StaWifiMac", "MaxMissedBeacons", UintegerValue(1000000));
    if (!isAccessPoint && network.floor->sites[site.accessPoint].equipment->trigger)
        mac.SetFrameExchangeManager("SetQueueSize", BooleanValue(true));
    mac.SetAckManager("ns3::WifiDefaultAckManager", "DlMuAckSequenceType", EnumValue(WifiAcknowledgment::DL_MU_AGGREGATE_TF));
    mac.SetProtectionManager("ns3::WifiDefaultProtectionManager", "EnableMuRts",
                             BooleanValue(network.rtsThreshold == 0 && equipment.downlinkUsers > 1));
    if (equipment.downlinkUsers > 1 || equipment.trigger)
        mac.SetMultiUserScheduler(OfdmaScheduler::GetTypeId().GetName(), "NStations", UintegerValue(equipment.downlinkUsers),
                                  "EnableTxopSharing", BooleanValue(false));
    if (equipment.radios.size() > 1 && (isAccessPoint || equipment.emlsr))
        wifi.ConfigEhtOptions("EmlsrActivated", BooleanValue(true), "MediumSyncDuration", TimeValue(Seconds(0)));
    if (equipment.emlsr)
        SetEmlsr(mac, *network.floor, site);
    auto phy = PhysFor(*network.floor, equipment, media);
    auto device = Install(network, site, wifi, phy, mac);
    // What it announces that it can receive. Its own limits follow the association.
    device->GetMac()->SetAttribute("BE_MaxAmpduSize", UintegerValue(network.standard == WIFI_STANDARD_80211be ? 15523200 : 6500631));
    device->GetMac()->SetAttribute("BE_MaxAmsduSize", UintegerValue(11398));
    return device;
}

// The window of an agreement is the smaller of what its two parties have at that moment.
void Agree(Ptr<WifiNetDevice> sender, Ptr<WifiNetDevice> receiver, uint8_t tid, unsigned window)
{
    for (auto device : {sender, receiver})
        device->GetMac()->SetMpduBufferSize(window);
    WifiStaticSetupHelper::SetStaticBlockAckPostInit(sender, receiver, tid);
}

void SetMuEdca(Ptr<WifiMac> mac, Ptr<QosTxop> edca, const MuEdca& parameters)
{
    for (uint8_t link : mac->GetLinkIds())
    {
        edca->SetMuAifsn(parameters.aifsn, link);
        edca->SetMuCwMin(parameters.cwMin, link);
        edca->SetMuCwMax(parameters.cwMax, link);
        edca->SetMuEdcaTimer(Seconds(std::min(parameters.timer, 1e8)), link);
        if (std::isinf(parameters.timer))
            edca->StartMuEdcaTimerNow(link);
    }
}

// An association overwrites a station's EDCA parameters, so they are set after it.
void SetUpSender(const Network& network, size_t index, const Devices& devices)
{
    const Site& site = network.floor->sites[index];
    Group group = network.groups[site.group];
    auto mac = devices[index]->GetMac();
    // An MU-BAR rides in an A-MPDU, so there a window of one stands for no aggregation.
    bool needsAmpdu = group.maxMpdus == 1 && site.equipment->downlinkUsers > 1;
    unsigned window = group.maxMpdus > 1 || needsAmpdu ? group.maxMpdus : 64;
    if (needsAmpdu)
        group.maxAmpdu = 65535;
    SetQueues(mac, group, mac->GetLinkIds());
    const auto& trigger = network.floor->sites[site.accessPoint == NONE ? index : site.accessPoint].equipment->trigger;
    auto receiver = site.receivers.begin();
    for (auto& queue : group.queues)
    {
        for (auto& flow : queue.flows)
            for (unsigned i = 0; i < flow.copies; ++i, ++receiver)
                if (*receiver != NONE)
                    Agree(devices[index], devices[*receiver], TidOf(queue.category), window);
        if (site.accessPoint != NONE && trigger && trigger->muEdca)
            SetMuEdca(mac, mac->GetQosTxop(queue.category), *trigger->muEdca);
    }
}

void StartScheduler(const Site& site, Ptr<WifiNetDevice> accessPoint, const Devices& devices)
{
    auto scheduler = accessPoint->GetMac()->GetObject<OfdmaScheduler>();
    if (!scheduler)
        return;
    std::map<Mac48Address, WifiMac*> macs;
    for (auto& device : devices)
        macs[device->GetMac()->GetAddress()] = PeekPointer(device->GetMac());
    scheduler->uplinkOf = [macs](Mac48Address station, uint8_t link) {
        WifiMac* mac = macs.at(station);
        return DynamicCast<FixedRateManager>(mac->GetWifiRemoteStationManager(link))->DataTo(mac->GetBssid(link));
    };
    scheduler->Start(*site.equipment);
}

Time BuildBsses(World& world)
{
    const Network& network = world.network;
    const Floor& floor = *network.floor;
    Media media(floor);
    Devices devices;
    for (const Site& site : floor.sites)
        devices.push_back(MakeMember(network, site, media));
    for (size_t i = 0; i < devices.size(); ++i)
        if (const Site& site = floor.sites[i]; site.accessPoint != NONE)
        {
            WifiStaticSetupHelper::SetStaticAssociation(devices[site.accessPoint], devices[i]);
            if (site.equipment->emlsr)
                WifiStaticSetupHelper::SetStaticEmlsr(devices[site.accessPoint], devices[i]);
        }
    Time start = MilliSeconds(1);
    media.PartAt(start, Populate(world, devices), devices);
    Simulator::Schedule(start, [&network, &floor, devices] {
        for (size_t i = 0; i < devices.size(); ++i)
        {
            for (auto phy : devices[i]->GetPhys())
                phy->SetSlot(MicroSeconds(network.slotUs));
            if (floor.sites[i].group != NONE)
                SetUpSender(network, i, devices);
        }
        for (size_t i = 0; i < devices.size(); ++i)
            StartScheduler(floor.sites[i], devices[i], devices);
    });
    return start;
}
