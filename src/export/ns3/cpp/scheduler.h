// The multi-user scheduler of an access point.
#pragma once
#include "floor.h"

// An explicit instantiation may name a private member, and a derived class a protected one.
MultiUserScheduler::TxFormat ScheduleDownlink(RrMultiUserScheduler& scheduler);

template <auto member>
struct DownlinkAccess
{
    friend MultiUserScheduler::TxFormat ScheduleDownlink(RrMultiUserScheduler& scheduler) { return (scheduler.*member)(); }
};
template struct DownlinkAccess<&RrMultiUserScheduler::TrySendingDlMuPpdu>;

struct BackoffAccess : Txop
{
    using Txop::GenerateBackoff;
};

// The downlink is that of ns-3's round-robin scheduler. Its uplink has no `users` or `interval` apart from the downlink,
// and asks the same stations for reports until one has frames, so whom to poll, and when, is decided here.
class OfdmaScheduler : public RrMultiUserScheduler
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId type = TypeId("wlan::OfdmaScheduler").SetParent<RrMultiUserScheduler>().AddConstructor<OfdmaScheduler>();
        return type;
    }

    // The format that a station sends in on a link.
    std::function<WifiTxVector(Mac48Address, uint8_t)> uplinkOf;

    void Start(const Equipment& equipment)
    {
        m_equipment = &equipment;
        if (!equipment.trigger)
            return;
        m_apMac->GetQosTxop(AC_BE)->TraceConnectWithoutContext("BackoffTrace", MakeCallback(&OfdmaScheduler::BackingOff, this));
        for (uint8_t link : m_apMac->GetLinkIds())
        {
            m_apMac->GetWifiPhy(link)->TraceConnectWithoutContext("MonitorSnifferRx", MakeCallback(&OfdmaScheduler::Receiving, this, link));
            FallDue(link);
        }
    }

    // Just enough NAV for the TXOP to go on, since no trigger for data may follow.
    Time GetExtraTimeForBsrpTfDurationId(uint8_t link) const override
    {
        return m_apMac->GetWifiPhy(link)->GetSifs() + m_apMac->GetWifiPhy(link)->GetSlot();
    }

  private:
    using Stations = std::vector<MasterInfo>;

    struct Poll
    {
        bool isDue = false, wasLast = false;
        size_t next = 0;
        Stations asked;
        std::map<uint16_t, uint8_t> reports; // their answers, by association ID
    };

    void FallDue(uint8_t link)
    {
        m_polls[link].isDue = true;
        Contend(link, false);
    }

    void BackingOff(uint32_t, uint8_t link) { Simulator::ScheduleNow(&OfdmaScheduler::Contend, this, link, true); }

    void Contend(uint8_t link, bool hasBackoff)
    {
        Ptr<Txop> edca = m_apMac->GetQosTxop(AC_BE);
        if (!m_polls[link].isDue || edca->GetAccessStatus(link) != Txop::NOT_REQUESTED)
            return;
        auto access = m_apMac->GetChannelAccessManager(link);
        if (access->NeedBackoffUponAccess(edca, hasBackoff, true))
            (*edca.*&BackoffAccess::GenerateBackoff)(link);
        access->RequestAccess(edca);
    }

    // ns-3 crashes if it is to go on after a poll for reports and has nothing to send, so only a backlog turns this on.
    void GoOnAfterReports(uint8_t link, bool goesOn) { GetHeFem(link)->SetAttribute("ContinueTxopAfterBsrp", BooleanValue(goesOn)); }

    void Receiving(uint8_t link, Ptr<const Packet> subframe, uint16_t, WifiTxVector format, MpduInfo, SignalNoiseDbm, uint16_t station)
    {
        if (!format.IsUlMu() || m_polls[link].asked.empty())
            return;
        auto mpdu = subframe->Copy();
        mpdu->RemoveAtStart(AmpduSubframeHeader().GetSerializedSize());
        WifiMacHeader header;
        mpdu->PeekHeader(header);
        if (!header.IsQosData() || header.GetAddr1() != GetHeFem(link)->GetAddress() || header.GetQosQueueSize() == 0)
            return;
        uint8_t& report = m_polls[link].reports[station];
        report = std::max(report, header.GetQosQueueSize());
        GoOnAfterReports(link, true);
    }

    // Polls and downlink frames take turns.
    TxFormat SelectTxFormat() override
    {
        bool hasFrames = bool(m_edca->PeekNextMpdu(m_linkId));
        Poll& poll = m_polls[m_linkId];
        if (m_equipment->trigger && m_edca->GetAccessCategory() == AC_BE)
        {
            if (Stations waiting = ThoseWithFrames(poll); !waiting.empty())
                return Solicit(TriggerFrameType::BASIC_TRIGGER, waiting);
            if (m_initialFrame && (poll.wasLast = poll.isDue && !(hasFrames && poll.wasLast)))
                return OpenPoll(poll);
        }
        return hasFrames && m_equipment->downlinkUsers > 1 ? ScheduleDownlink(*this) : SU_TX;
    }

    TxFormat OpenPoll(Poll& poll)
    {
        const Trigger& trigger = *m_equipment->trigger;
        poll.isDue = false;
        Simulator::Schedule(Seconds(trigger.interval), &OfdmaScheduler::FallDue, this, m_linkId);
        Stations all(GetUlMuStas().begin(), GetUlMuStas().end()), named;
        for (size_t left = all.size(); left > 0 && named.size() < trigger.users; --left)
            if (auto& station = all[poll.next++ % all.size()]; CanSolicitStaInBsrpTf(station))
                named.push_back(station);
        if (!trigger.asksForReports)
            return Solicit(TriggerFrameType::BASIC_TRIGGER, named);
        poll.reports.clear();
        poll.asked = named;
        GoOnAfterReports(m_linkId, true); // for the NAV of this trigger
        Simulator::ScheduleNow(&OfdmaScheduler::GoOnAfterReports, this, m_linkId, false);
        return Solicit(TriggerFrameType::BSRP_TRIGGER, named);
    }

    static Stations ThoseWithFrames(Poll& poll)
    {
        Stations stations = std::exchange(poll.asked, {});
        std::erase_if(stations, [&poll](auto& station) { return !poll.reports.contains(station.aid); });
        return stations;
    }

    // A report counts in units of 256 B, without the delimiter. 254 stands for more, and 255 for unknown.
    unsigned BytesFor(const MasterInfo& station) const
    {
        const Trigger& trigger = *m_equipment->trigger;
        unsigned report = trigger.asksForReports ? m_polls.at(m_linkId).reports.at(station.aid) : m_apMac->GetMaxBufferStatus(station.address);
        unsigned bytes = report == 255 ? 0 : report == 254 ? trigger.mostBytes : std::min(256 * report + 4, trigger.mostBytes);
        return std::max(bytes, trigger.leastBytes);
    }

    // The largest equal resource units of which each station gets one.
    WifiTxVector FormatFor(Stations& stations) const
    {
        bool isEht = m_apMac->GetEhtSupported();
        auto family = isEht ? WIFI_MOD_CLASS_EHT : WIFI_MOD_CLASS_HE;
        WifiTxVector format;
        format.SetChannelWidth(m_allowedWidth);
        format.SetGuardInterval(Max(m_apMac->GetHeConfiguration()->GetGuardInterval(), NanoSeconds(1600)));
        format.SetBssColor(m_apMac->GetHeConfiguration()->m_bssColor);
        format.SetPreambleType(isEht ? WIFI_PREAMBLE_EHT_TB : WIFI_PREAMBLE_HE_TB);
        if (isEht)
            format.SetEhtPpduType(0);
        std::vector<WifiRu::RuSpec> units;
        for (size_t wanted = stations.size(); units.size() < stations.size() && wanted <= 148; ++wanted)
        {
            size_t count = wanted, central;
            units = WifiRu::GetRusOfType(m_allowedWidth, WifiRu::GetEqualSizedRusForStations(m_allowedWidth, count, central, family), family);
        }
        stations.resize(std::min(stations.size(), units.size()));
        for (size_t i = 0; i < stations.size(); ++i)
        {
            auto own = uplinkOf(stations[i].address, m_linkId);
            format.SetHeMuUserInfo(stations[i].aid, {units[i], own.GetMode().GetMcsValue(), own.GetNss()});
        }
        return format;
    }

    TxFormat Solicit(TriggerFrameType type, Stations stations)
    {
        if (stations.empty())
            return NO_TX;
        WifiTxVector format = FormatFor(stations);
        auto& [trigger, header, parameters] = m_uplink;
        trigger = CtrlTriggerHeader(type, format);
        header = GetTriggerFrame(trigger, m_linkId)->GetHeader();
        parameters.Clear();
        parameters.m_txVector = GetWifiRemoteStationManager(m_linkId)->GetRtsTxVector(header.GetAddr1(), m_allowedWidth);
        if (!GetHeFem(m_linkId)->TryAddMpdu(GetTriggerFrame(trigger, m_linkId), parameters, m_availableTime))
            return NO_TX;

        auto phy = m_apMac->GetWifiPhy(m_linkId);
        Time airtime, most = GetPpduMaxTime(format.GetPreambleType());
        for (auto& station : stations)
        {
            unsigned bytes = trigger.IsBsrp() ? GetMaxSizeOfQosNullAmpdu(trigger) : BytesFor(station);
            airtime = Max(airtime, WifiPhy::CalculateTxDuration(bytes, format, phy->GetPhyBand(), station.aid));
        }
        if (m_availableTime != Time::Min())
            most = Min(most, m_availableTime - *parameters.m_protection->protectionTime - *parameters.m_txDuration -
                                 phy->GetSifs() - *parameters.m_acknowledgment->acknowledgmentTime);
        if (most < WifiPhy::CalculateTxDuration(GetMaxSizeOfQosNullAmpdu(trigger), format, phy->GetPhyBand(), stations[0].aid))
            return NO_TX;
        trigger.SetUlLength(HePhy::ConvertHeTbPpduDurationToLSigLength(Min(airtime, most), format, phy->GetPhyBand()).first);
        if (trigger.IsBasic())
            for (auto& user : trigger)
                user.SetBasicTriggerDepUserInfo(0, 0, AC_BK);
        return UL_MU_TX;
    }

    UlMuInfo ComputeUlMuInfo() override { return std::move(m_uplink); }

    const Equipment* m_equipment = nullptr;
    std::map<uint8_t, Poll> m_polls;
    UlMuInfo m_uplink;
};
