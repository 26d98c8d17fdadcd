// The formats that a device sends in.
#pragma once
#include "releases.h"

// Sends in the format it is given, whatever the peer is thought to support.
class FixedRateManager : public RetryManager
{
  public:
    WifiTxVector data, control;
    std::map<Mac48Address, WifiMode> modeTo; // in place of that of `data`
    bool narrows = false;                    // to the part of its channel that is idle

    static TypeId GetTypeId()
    {
        static TypeId type =
            TypeId("wlan::FixedRateManager").SetParent<WifiRemoteStationManager>().AddConstructor<FixedRateManager>();
        return type;
    }

    WifiTxVector DataTo(Mac48Address receiver) const
    {
        WifiTxVector format = data;
        if (auto chosen = modeTo.find(receiver); chosen != modeTo.end())
            format.SetMode(chosen->second);
        return format;
    }

  private:
    using Peer = WifiRemoteStation*;
    Peer DoCreateStation() const override { return new WifiRemoteStation; }
    WifiTxVector DoGetDataTxVector(Peer peer, Megahertz idle) override
    {
        WifiTxVector format = DataTo(peer->m_state->m_address);
        if (narrows && format.GetChannelWidth() >= 40 && idle < format.GetChannelWidth())
            format.SetChannelWidth(idle);
        return format;
    }
    WifiTxVector DoGetRtsTxVector(Peer) override { return control; }
    void DoReportRxOk(Peer, double, WifiMode) override {}
    void DoReportRtsOk(Peer, double, WifiMode, double) override {}
    void DoReportDataOk(Peer, double, WifiMode, double, Megahertz, uint8_t) override {}
    void DoReportRtsFailed(Peer) override {}
    void DoReportDataFailed(Peer) override {}
    void DoReportFinalRtsFailed(Peer) override {}
    void DoReportFinalDataFailed(Peer) override {}
};

Ptr<FixedRateManager> SetRates(Ptr<WifiRemoteStationManager> stations, const Format& format)
{
    auto manager = DynamicCast<FixedRateManager>(stations);
    bool shortPreamble = format.preamble == WIFI_PREAMBLE_SHORT;
    uint8_t power = manager->GetDefaultTxPowerLevel();
    manager->data = WifiTxVector(WifiMode(format.dataMode), power, format.preamble, GuardInterval(format.guardIntervalNs),
                                 format.streams, format.streams, 0, Megahertz(format.widthMhz), false);
    manager->control = WifiTxVector(WifiMode(format.controlMode), power, shortPreamble ? WIFI_PREAMBLE_SHORT : WIFI_PREAMBLE_LONG,
                                    GuardInterval(800), 1, 1, 0, Megahertz(format.widthMhz == 22 ? 22 : 20), false);
    manager->SetShortPreambleEnabled(shortPreamble);
    manager->SetAttribute("NonUnicastMode", StringValue(format.controlMode)); // for CF-End and triggers
    for (auto& mode : format.basicModes)
        manager->AddBasicMode(WifiMode(mode));
    return manager;
}
