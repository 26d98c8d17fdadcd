// Prints ns-3.48's airtime for every rate and MCS, as test/fixtures/ns3/airtimes.csv.
//
// `format` is a rate in Mb/s, or an MCS. Times are in ns. `edge` is the largest PSDU, in bytes, that takes as long as
// one of 1542 B: it pins down the service and tail bits.
#include "ns3/wifi-module.h"

#include <cstdio>

using namespace ns3;

static void Print(const char* standard, double format, const WifiTxVector& vector, WifiPhyBand band)
{
    auto airtime = [&](uint32_t bytes) { return (long)WifiPhy::CalculateTxDuration(bytes, vector, band).GetNanoSeconds(); };
    uint32_t edge = 1542;
    for (uint32_t step = 1 << 15; step > 0; step /= 2)
        if (airtime(edge + step) == airtime(1542))
            edge += step;
    std::printf("%s,%g,%g,%u,%ld,%ld,%ld,%ld,%u\n", standard, format, vector.GetChannelWidth(), vector.GetNss(),
                (long)vector.GetGuardInterval().GetNanoSeconds(), airtime(14), airtime(1542), airtime(65535), edge);
}

static WifiTxVector Format(WifiMode mode, WifiPreamble preamble, uint16_t width, uint8_t streams = 1, uint16_t guard = 800)
{
    return WifiTxVector(mode, 1, preamble, NanoSeconds(guard), streams, streams, 0, width, false);
}

int main()
{
    std::puts("standard,format,width,streams,guard,14 B,1542 B,65535 B,edge");
    for (double rate : {1.0, 2.0, 5.5, 11.0})
    {
        WifiMode mode = DsssPhy::GetDsssRate(rate * 1e6);
        Print("b", rate, Format(mode, WIFI_PREAMBLE_LONG, 22), WIFI_PHY_BAND_2_4GHZ);
        Print("bShort", rate, Format(mode, WIFI_PREAMBLE_SHORT, 22), WIFI_PHY_BAND_2_4GHZ);
    }
    for (double rate : {6, 9, 12, 18, 24, 36, 48, 54})
    {
        Print("a", rate, Format(OfdmPhy::GetOfdmRate(rate * 1e6), WIFI_PREAMBLE_LONG, 20), WIFI_PHY_BAND_5GHZ);
        Print("g", rate, Format(ErpOfdmPhy::GetErpOfdmRate(rate * 1e6), WIFI_PREAMBLE_LONG, 20), WIFI_PHY_BAND_2_4GHZ);
    }
    for (uint16_t width : {20, 40, 80, 160})
        for (uint8_t streams = 1; streams <= 8; ++streams)
            for (uint16_t guard : {400, 800, 1600, 3200})
                for (uint8_t mcs = 0; mcs <= 11; ++mcs)
                {
                    auto print = [&](const char* standard, WifiMode mode, WifiPreamble preamble) {
                        Print(standard, mcs, Format(mode, preamble, width, streams, guard), WIFI_PHY_BAND_5GHZ);
                    };
                    if (guard <= 800 && mcs <= 7 && width <= 40 && streams <= 4)
                        print("n", HtPhy::GetHtMcs(mcs + 8 * (streams - 1)), WIFI_PREAMBLE_HT_MF);
                    if (guard <= 800 && mcs <= 9 && VhtPhy::IsCombinationAllowed(mcs, width, streams))
                        print("ac", VhtPhy::GetVhtMcs(mcs), WIFI_PREAMBLE_VHT_SU);
                    if (guard >= 800)
                        print("ax", HePhy::GetHeMcs(mcs), WIFI_PREAMBLE_HE_SU);
                }
}
