// A floor whose nodes need no association.
#pragma once
#include "sites.h"

Time BuildAdHoc(World& world)
{
    const Network& network = world.network;
    const Floor& floor = *network.floor;
    Media media(floor);
    Devices devices;
    for (const Site& site : floor.sites)
    {
        WifiMacHelper mac;
        mac.SetType("ns3::AdhocWifiMac", "QosSupported", BooleanValue(site.equipment->hasQos));
        auto install = [&](auto phy, auto channel) {
            phy.SetChannel(channel);
            return Install(network, site, WifiHelperFor(network), phy, mac);
        };
        devices.push_back(floor.needsSpectrum ? install(SpectrumWifiPhyHelper(), media.Spectrum(0))
                                              : install(YansWifiPhyHelper(), media.Yans()));
        if (site.group != NONE)
            SetQueues(devices.back()->GetMac(), network.groups[site.group]);
    }
    const FloorPlan& plan = Populate(world, devices);
    Time start = world.AgreeOverTheAir();
    media.PartAt(start, plan, devices);
    return start;
}
