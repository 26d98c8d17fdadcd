// Prints ns-3.48's airtimes for 802.11be and for resource units, as test/fixtures/reference/unit-airtimes.csv.
//
// `format` is su, down (every unit has a user) or up (an answer to a trigger). Times are in ns.
#include "ns3/wifi-module.h"

#include <cstdio>

using namespace ns3;

static void Print(const char* standard, const char* format, unsigned units, unsigned mcs, unsigned streams, const WifiTxVector& vector)
{
    auto airtime = [&](uint32_t bytes) {
        return (long)WifiPhy::CalculateTxDuration(bytes, vector, WIFI_PHY_BAND_6GHZ, units ? 1 : SU_STA_ID).GetNanoSeconds();
    };
    std::printf("%s,%s,%g,%u,%u,%u,%ld,%ld,%ld,%ld\n", standard, format, vector.GetChannelWidth(), units, mcs, streams,
                (long)vector.GetGuardInterval().GetNanoSeconds(), airtime(36), airtime(1542), airtime(65535));
}

static void PrintUnits(bool eht, uint16_t width, RuType type, uint8_t mcs, uint8_t streams)
{
    auto units = WifiRu::GetRusOfType(width, type, eht ? WIFI_MOD_CLASS_EHT : WIFI_MOD_CLASS_HE);
    for (bool down : {true, false})
    {
        if (units.empty())
            return;
        WifiTxVector vector;
        vector.SetPreambleType(eht ? (down ? WIFI_PREAMBLE_EHT_MU : WIFI_PREAMBLE_EHT_TB) : (down ? WIFI_PREAMBLE_HE_MU : WIFI_PREAMBLE_HE_TB));
        if (eht)
            vector.SetEhtPpduType(0);
        vector.SetChannelWidth(width);
        vector.SetGuardInterval(NanoSeconds(down ? 800 : 1600));
        for (size_t i = 0; i < (down ? units.size() : 1); ++i)
            vector.SetHeMuUserInfo(i + 1, {units[i], mcs, streams});
        Print(eht ? "be" : "ax", down ? "down" : "up", units.size(), mcs, streams, vector);
    }
}

int main()
{
    std::puts("standard,format,width,units,mcs,streams,guard,36 B,1542 B,65535 B");
    for (uint16_t width : {20, 40, 80, 160, 320})
    {
        for (auto [streams, guard] : {std::pair{1, 800}, {2, 1600}, {3, 3200}, {8, 800}})
            for (uint8_t mcs = 0; mcs <= 13; ++mcs)
                Print("be", "su", 0, mcs, streams,
                      WifiTxVector(EhtPhy::GetEhtMcs(mcs), 1, WIFI_PREAMBLE_EHT_MU, NanoSeconds(guard), streams, streams, 0, width, false));
        for (bool eht : {false, true})
            for (auto type : {RuType::RU_26_TONE, RuType::RU_52_TONE, RuType::RU_106_TONE, RuType::RU_242_TONE, RuType::RU_484_TONE,
                              RuType::RU_996_TONE, RuType::RU_2x996_TONE, RuType::RU_4x996_TONE})
                for (auto [mcs, streams] : {std::pair{0, 1}, {3, 1}, {9, 2}})
                    if ((eht || width < 320) && WifiRu::GetBandwidth(type) <= width)
                        PrintUnits(eht, width, type, mcs, streams);
    }
}
