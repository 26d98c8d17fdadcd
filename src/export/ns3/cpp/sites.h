// What the nodes of a floor have in common, with or without association.
#pragma once
#include "media.h"
#include "noise.h"
#include "world.h"

using Devices = std::vector<Ptr<WifiNetDevice>>;

Ptr<WifiNetDevice> Install(const Network& network, const Site& site, WifiHelper wifi, WifiPhyHelper& phy, const WifiMacHelper& mac)
{
    const Equipment& equipment = *site.equipment;
    SetTransceiver(phy, equipment.transceiver);
    for (size_t i = 0; i < equipment.radios.size(); ++i)
        phy.Set(i, "ChannelSettings", StringValue(equipment.radios[i].channel));
    if (equipment.transceiver && equipment.transceiver->obssPd)
        wifi.SetObssPdAlgorithm("ns3::ConstantObssPdAlgorithm", "ObssPdLevel", DoubleValue(*equipment.transceiver->obssPd),
                                "TxPowerRefMimo", DoubleValue(21));
    auto device = InstallOnNewNode(wifi, phy, mac);
    // A spectrum channel applies no loss between nodes at one point. A micrometre takes no time to cross.
    device->GetNode()->GetObject<MobilityModel>()->SetPosition({1e-6 * device->GetNode()->GetId(), 0, 0});
    for (size_t i = 0; i < equipment.radios.size(); ++i)
    {
        device->GetPhy(i)->SetSlot(MicroSeconds(network.slotUs));
        SetStreams(device->GetPhy(i), network.streams);
        SetRates(device->GetRemoteStationManager(i), equipment.radios[i].format)->narrows = true;
    }
    if (auto he = device->GetHeConfiguration())
    {
        he->SetGuardInterval(NanoSeconds(equipment.radios[0].format.guardIntervalNs));
        he->SetAttribute("BssColor", UintegerValue(site.colour));
    }
    SetLargestWindow(device->GetMac(), device->GetHeConfiguration(), equipment.window);
    SetWindowRetries(device->GetMac(), network.windowRetries);
    return device;
}

size_t RadioOn(const Site& site, unsigned link)
{
    auto& radios = site.equipment->radios;
    return std::find_if(radios.begin(), radios.end(), [link](auto& radio) { return radio.link == link; }) - radios.begin();
}

void SetChosenModes(const Floor& floor, const FloorPlan& plan, const Devices& devices)
{
    std::istringstream text(plan.modes);
    std::string mode;
    for (unsigned sender, receiver, link; text >> sender >> receiver >> link >> mode;)
    {
        auto manager = DynamicCast<FixedRateManager>(devices[sender]->GetRemoteStationManager(RadioOn(floor.sites[sender], link)));
        auto mac = devices[receiver]->GetMac();
        for (auto address : {mac->GetAddress(), mac->GetFrameExchangeManager(RadioOn(floor.sites[receiver], link))->GetAddress()})
            manager->modeTo[address] = WifiMode(mode);
    }
}

// Gives the devices their traffic, rates and errors, and returns the floor plan of this run.
const FloorPlan& Populate(World& world, const Devices& devices)
{
    const Network& network = world.network;
    const Floor& floor = *network.floor;
    std::set<int> noisy;
    for (size_t i = 0; i < devices.size(); ++i)
    {
        const Site& site = floor.sites[i];
        if (site.group == NONE)
            continue;
        const Group& group = network.groups[site.group];
        std::vector<Mac48Address> receivers;
        for (int receiver : site.receivers)
        {
            receivers.push_back(receiver == NONE ? NOBODY : devices[receiver]->GetMac()->GetAddress());
            if (receiver != NONE && HasErrors(group) && noisy.insert(receiver).second)
                AddNoise(network, devices[receiver]);
        }
        world.stations.emplace_back(network, group, devices[i], receivers, nullptr, world.tallies);
    }
    const FloorPlan& plan = floor.plans[world.run % floor.plans.size()];
    SetChosenModes(floor, plan, devices);
    return plan;
}
