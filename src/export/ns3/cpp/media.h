// The media of a floor, one for each link, and the PHYs on them.
#pragma once
#include "floor.h"
#include "ns3/spectrum-channel.h"

// All signals are equally strong then. The bound lies above the gain of eight antennas.
class OverlapIsFatal : public ErrorRateModel
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId type = TypeId("wlan::OverlapIsFatal").SetParent<ErrorRateModel>().AddConstructor<OverlapIsFatal>();
        return type;
    }

  private:
    double DoGetChunkSuccessRate(WifiMode, const WifiTxVector&, double snr, uint64_t, uint8_t, WifiPpduField, uint16_t) const override
    {
        return snr > 10;
    }
};

void SetTransceiver(WifiPhyHelper& phy, const std::optional<Transceiver>& transceiver)
{
    if (!transceiver)
    {
        phy.SetErrorRateModel(OverlapIsFatal::GetTypeId().GetName());
        phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel", "Threshold", DoubleValue(20));
        return;
    }
    auto& [txPower, noiseFigure, sensitivity, preambleSinr, energyThreshold, captureMargin, obssPd] = *transceiver;
    phy.Set("TxPowerStart", DoubleValue(txPower));
    phy.Set("TxPowerEnd", DoubleValue(txPower));
    phy.Set("RxNoiseFigure", DoubleValue(noiseFigure));
    // ns-3 leaves out what is weaker than this, which by default is 7 dB below the noise.
    phy.Set("RxSensitivity", DoubleValue(std::min({noiseFigure - 108, sensitivity, energyThreshold})));
    phy.Set("CcaSensitivity", DoubleValue(sensitivity));
    phy.Set("CcaEdThreshold", DoubleValue(energyThreshold));
    phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel", "Threshold", DoubleValue(preambleSinr),
                                  "MinimumRssi", DoubleValue(sensitivity));
    if (captureMargin) // ns-3 aborts if a frame is captured after the header of the other
        phy.SetFrameCaptureModel("ns3::SimpleFrameCaptureModel", "Margin", DoubleValue(*captureMargin), "CaptureWindow",
                                 TimeValue(MicroSeconds(15)));
}

class Media
{
  public:
    explicit Media(const Floor& floor)
    {
        for (size_t link = 0; link < floor.links.size(); ++link)
        {
            auto loss = m_losses.emplace_back(CreateObject<MatrixPropagationLossModel>());
            loss->SetDefaultLoss(floor.sites[0].equipment->transceiver ? 0 : CLEAR_LOSS);
            // Made by name, so that the program links with no further library.
            ObjectFactory channel(floor.needsSpectrum ? "ns3::MultiModelSpectrumChannel" : "ns3::YansWifiChannel");
            channel.Set("PropagationLossModel", PointerValue(loss));
            if (!floor.needsSpectrum)
                channel.Set("PropagationDelayModel", PointerValue(CreateObject<ConstantSpeedPropagationDelayModel>()));
            m_channels.push_back(channel.Create());
        }
    }

    Ptr<YansWifiChannel> Yans() const { return StaticCast<YansWifiChannel>(m_channels[0]); }

    Ptr<SpectrumChannel> Spectrum(unsigned link) const { return StaticCast<SpectrumChannel>(m_channels[link]); }

    // Until then everybody hears everybody, so that all agreements come about.
    void PartAt(Time start, const FloorPlan& plan, const std::vector<Ptr<WifiNetDevice>>& devices) const
    {
        Simulator::Schedule(start, [losses = m_losses, &plan, devices] {
            auto placeOf = [&](size_t site) { return devices[site]->GetNode()->GetObject<MobilityModel>(); };
            std::istringstream text(plan.losses);
            double decibels;
            for (auto& loss : losses)
                for (size_t a = 0; a < devices.size(); ++a)
                    for (size_t b = 0; b < a && text >> decibels; ++b)
                        loss->SetLoss(placeOf(a), placeOf(b), decibels);
        });
    }

  private:
    std::vector<Ptr<MatrixPropagationLossModel>> m_losses;
    std::vector<Ptr<Object>> m_channels;
};
