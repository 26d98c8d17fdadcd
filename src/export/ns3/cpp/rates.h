// The formats that a device sends in.
#pragma once
#include "releases.h"

// Sends in the format it is given, whatever the peer is thought to support.
class FixedRateManager : public RetryManager
{
  public:
    WifiTxVector data, control;

    static TypeId GetTypeId()
    {
        static TypeId type =
            TypeId("wlan::FixedRateManager").SetParent<WifiRemoteStationManager>().AddConstructor<FixedRateManager>();
        return type;
    }

  private:
    using Peer = WifiRemoteStation*;
    Peer DoCreateStation() const override { return new WifiRemoteStation; }
    WifiTxVector DoGetDataTxVector(Peer, Megahertz) override { return data; }
    WifiTxVector DoGetRtsTxVector(Peer) override { return control; }
    void DoReportRxOk(Peer, double, WifiMode) override {}
    void DoReportRtsOk(Peer, double, WifiMode, double) override {}
    void DoReportDataOk(Peer, double, WifiMode, double, Megahertz, uint8_t) override {}
    void DoReportRtsFailed(Peer) override {}
    void DoReportDataFailed(Peer) override {}
    void DoReportFinalRtsFailed(Peer) override {}
    void DoReportFinalDataFailed(Peer) override {}
};

void SetRates(Ptr<WifiNetDevice> device, const Network& network, const Group& group)
{
    auto manager = DynamicCast<FixedRateManager>(device->GetRemoteStationManager());
    bool shortPreamble = network.preamble == WIFI_PREAMBLE_SHORT;
    uint8_t power = manager->GetDefaultTxPowerLevel();
    manager->data = WifiTxVector(WifiMode(group.dataMode), power, network.preamble, GuardInterval(network.guardIntervalNs),
                                 group.streams, group.streams, 0, Megahertz(network.widthMhz), false);
    manager->control = WifiTxVector(WifiMode(group.controlMode), power, shortPreamble ? WIFI_PREAMBLE_SHORT : WIFI_PREAMBLE_LONG,
                                    GuardInterval(800), 1, 1, 0, Megahertz(network.standard == WIFI_STANDARD_80211b ? 22 : 20), false);
    manager->SetShortPreambleEnabled(shortPreamble);
    manager->SetAttribute("NonUnicastMode", StringValue(group.controlMode)); // for CF-End
    for (auto& mode : group.basicModes)
        manager->AddBasicMode(WifiMode(mode));
}
