// A sending station: it feeds ns-3's MAC and follows each frame through it.
#pragma once
#include "arrivals.h"
#include "statistics.h"
#include "devices.h"

const uint16_t ETHER_TYPE = 0x88b5; // for local experiments

// Marks a frame's bytes, so that it is known again inside an A-MSDU.
struct FrameTag : Tag
{
    uint64_t id = 0;

    static TypeId GetTypeId()
    {
        static TypeId type = TypeId("wlan::FrameTag").SetParent<Tag>().AddConstructor<FrameTag>();
        return type;
    }
    TypeId GetInstanceTypeId() const override { return GetTypeId(); }
    uint32_t GetSerializedSize() const override { return sizeof id; }
    void Serialize(TagBuffer buffer) const override { buffer.WriteU64(id); }
    void Deserialize(TagBuffer buffer) override { id = buffer.ReadU64(); }
    void Print(std::ostream& out) const override { out << id; }
};

// Empty for anything but data.
std::vector<uint64_t> FramesIn(Ptr<const Packet> packet)
{
    std::vector<uint64_t> ids;
    for (auto tags = packet->GetByteTagIterator(); tags.HasNext();)
        if (auto item = tags.Next(); item.GetTypeId() == FrameTag::GetTypeId())
        {
            FrameTag tag;
            item.GetTag(tag);
            ids.push_back(tag.id);
        }
    return ids;
}

uint8_t TidOf(AcIndex category)
{
    return category == AC_BE_NQOS ? 0 : wifiAcList.at(category).GetLowTid();
}

using Tallies = std::map<const Flow*, Tally>;

// Tells a collision from the other causes of a failure.
class Air
{
  public:
    // Sets the flag now or later, if the frame overlaps another.
    void Carry(Time airtime, bool* overlapped)
    {
        if (Simulator::Now() >= m_busyUntil)
            m_flags.clear();
        m_flags.push_back(overlapped);
        for (bool* flag : m_flags)
            *flag = m_flags.size() > 1;
        m_busyUntil = Max(m_busyUntil, Simulator::Now() + airtime);
    }

  private:
    Time m_busyUntil;
    std::vector<bool*> m_flags;
};

class Station
{
  public:
    // The receivers are taken in turn by the copies of the flows.
    Station(const Network& network, const Group& group, Ptr<WifiNetDevice> device,
            const std::vector<Mac48Address>& receivers, Air& air, Tallies& tallies)
        : m_network(network),
          m_group(group),
          m_device(device),
          m_air(air)
    {
        for (auto& queue : group.queues)
        {
            m_buffers.push_back({queue});
            for (auto& flow : queue.flows)
                for (unsigned i = 0; i < flow.copies; ++i)
                    m_copies.push_back({flow, m_buffers.back(), receivers[m_copies.size() % receivers.size()], tallies[&flow]});
        }
        device->GetPhy()->TraceConnectWithoutContext("PhyTxPsduBegin", MakeCallback(&Station::Sending, this));
        auto mac = device->GetMac();
        mac->TraceConnectWithoutContext("AckedMpdu", MakeCallback(&Station::Acked, this));
        mac->TraceConnectWithoutContext("NAckedMpdu", MakeCallback(&Station::MissingFromBlockAck, this));
        mac->TraceConnectWithoutContext("DroppedMpdu", MakeCallback(&Station::Dropped, this));
        DynamicCast<FixedRateManager>(device->GetRemoteStationManager())->mayRetry = [this](auto packet) { return Failed(packet); };
    }

    // Makes the block ACK agreements before any traffic flows, one at a time, and returns when they will be done.
    Time AgreeFrom(Time start)
    {
        if (!m_device->GetMac()->GetHtSupported())
            return start;
        for (Copy& copy : m_copies)
        {
            Simulator::Schedule(start, [this, &copy] {
                for (int i = 0; i < 2; ++i)
                    Send(copy, Create<Packet>(1));
            });
            start += MilliSeconds(20) + MicroSeconds(m_network.slotUs) * 4 * copy.buffer.queue.cwMin;
            if (m_group.maxMpdus > 1)
                Simulator::Schedule(start, [this, &copy] { SetWindow(copy); });
        }
        return start;
    }

    void Start()
    {
        std::vector<Copy*> saturated;
        for (Copy& copy : m_copies)
            if (copy.flow.source->kind == Source::SATURATED)
                saturated.push_back(&copy);
            else
                m_arrivals.emplace_back(*copy.flow.source, [this, &copy](unsigned frames) { Offer(copy, frames); });
        auto hasRoom = [](Copy* copy) { return copy->buffer.frames < copy->buffer.queue.buffer; };
        while (std::any_of(saturated.begin(), saturated.end(), hasRoom))
            for (Copy* copy : saturated)
                Offer(*copy, hasRoom(copy));
    }

  private:
    // ns-3's own limit counts an A-MSDU as one frame, so the buffer is kept here.
    struct Buffer
    {
        const TransmitQueue& queue;
        unsigned frames = 0;
        Time lastDeparture = {}, lastSuccess = {};
    };

    struct Copy
    {
        const Flow& flow;
        Buffer& buffer;
        Mac48Address receiver;
        Tally& tally;
    };

    struct Frame
    {
        Copy* copy;
        unsigned bytes, failures;
        Time arrival;
        std::optional<Time> headSince = {};
    };

    // ns-3 always agrees on 64 MPDUs or more.
    void SetWindow(const Copy& copy)
    {
        uint8_t tid = TidOf(copy.buffer.queue.category);
        auto txop = m_device->GetMac()->GetQosTxop(tid);
        NS_ABORT_MSG_UNLESS(txop->GetBaAgreementEstablished(copy.receiver, tid), "no block ACK agreement came about");
        MgtAddBaResponseHeader response;
        response.SetTid(tid);
        response.SetImmediateBlockAck();
        response.SetAmsduSupport(true);
        response.SetTimeout(0);
        response.SetBufferSize(m_group.maxMpdus);
        txop->GetBaManager()->UpdateAgreement(&response, copy.receiver, txop->GetBaStartingSequence(copy.receiver, tid));
    }

    void Send(const Copy& copy, Ptr<Packet> packet)
    {
        SocketPriorityTag priority;
        priority.SetPriority(TidOf(copy.buffer.queue.category));
        packet->AddPacketTag(priority);
        m_device->Send(packet, copy.receiver, ETHER_TYPE);
    }

    void Offer(Copy& copy, unsigned frames)
    {
        while (frames--)
        {
            unsigned bytes = copy.flow.payloads[Draw(copy.flow.shares, *m_random)];
            copy.tally.offered++;
            copy.tally.offeredBits += 8 * bytes;
            if (copy.buffer.frames == copy.buffer.queue.buffer)
            {
                copy.tally.overflows++;
                continue;
            }
            FrameTag tag;
            tag.id = m_nextId++;
            m_frames[tag.id] = {&copy, bytes, 0, Simulator::Now()};
            copy.buffer.frames++;
            auto packet = Create<Packet>(bytes);
            packet->AddByteTag(tag);
            Send(copy, packet);
        }
    }

    void Sending(WifiConstPsduMap psdus, WifiTxVector vector, double)
    {
        m_lastSent = Simulator::Now();
        m_air.Carry(WifiPhy::CalculateTxDuration(psdus, vector, m_network.band), &m_overlapped);
        Tally* leader = nullptr;
        for (auto& mpdu : *psdus.begin()->second)
            for (uint64_t id : FramesIn(mpdu->GetPacket()))
            {
                Frame& frame = m_frames.at(id);
                if (!frame.headSince)
                    frame.headSince = Max(frame.arrival, frame.copy->buffer.lastDeparture);
                leader = leader ? leader : &frame.copy->tally;
                leader->framesSent++;
            }
        if (leader)
            leader->transmissions++;
    }

    // One count for RTS and data alike, kept by the first frame of the transmission. Returns whether to try again.
    bool Failed(Ptr<const Packet> packet)
    {
        auto ids = FramesIn(packet);
        if (ids.empty())
            return true;
        Frame& frame = m_frames.at(ids[0]);
        bool internalCollision = m_lastSent == Simulator::Now();
        frame.copy->tally.attempts += !internalCollision;
        frame.copy->tally.collisions += !internalCollision && m_overlapped;
        return ++frame.failures < m_network.maxAttempts;
    }

    void MissingFromBlockAck(Ptr<const WifiMpdu> mpdu)
    {
        for (uint64_t id : FramesIn(mpdu->GetPacket()))
            m_frames.at(id).failures++;
    }

    void Acked(Ptr<const WifiMpdu> mpdu)
    {
        Time now = Simulator::Now();
        for (uint64_t id : FramesIn(mpdu->GetPacket()))
        {
            Frame frame = Depart(id);
            auto& [flow, buffer, receiver, tally] = *frame.copy;
            tally.attempts += std::exchange(buffer.lastSuccess, now) != now;
            tally.deliveredBits += 8 * frame.bytes;
            tally.accessTime += (now - *frame.headSince).GetSeconds();
            tally.delays.push_back((now - frame.arrival).GetSeconds());
        }
    }

    void Dropped(WifiMacDropReason, Ptr<const WifiMpdu> mpdu)
    {
        for (uint64_t id : FramesIn(mpdu->GetPacket()))
            if (m_frames.count(id)) // ns-3 reports a frame of an aggregate twice
                Depart(id).copy->tally.retryDrops++;
    }

    Frame Depart(uint64_t id)
    {
        Frame frame = m_frames.at(id);
        m_frames.erase(id);
        Copy* copy = frame.copy;
        copy->buffer.frames--;
        copy->buffer.lastDeparture = Simulator::Now();
        if (copy->flow.source->kind == Source::SATURATED)
            Simulator::ScheduleNow([this, copy] { Offer(*copy, 1); });
        return frame;
    }

    const Network& m_network;
    const Group& m_group;
    Ptr<WifiNetDevice> m_device;
    Air& m_air;
    Time m_lastSent;
    bool m_overlapped = false;
    std::deque<Buffer> m_buffers;
    std::deque<Copy> m_copies;
    std::deque<Arrivals> m_arrivals;
    std::map<uint64_t, Frame> m_frames;
    uint64_t m_nextId = 0;
    Ptr<UniformRandomVariable> m_random = CreateObject<UniformRandomVariable>();
};

// Spoils a group's data at its receiver alone: the other stations hear it well.
class Noise : public ErrorModel
{
  public:
    Noise(const Group& group, Mac48Address receiver)
        : m_group(group),
          m_receiver(receiver)
    {
    }

  private:
    bool DoCorrupt(Ptr<Packet> packet) override
    {
        WifiMacHeader header;
        packet->PeekHeader(header);
        if (header.GetAddr1() != m_receiver || FramesIn(packet).empty())
            return false;
        double survival = (1 - m_group.frameErrorRate) * std::pow(1 - m_group.bitErrorRate, 8.0 * packet->GetSize());
        return m_random->GetValue() >= survival;
    }

    void DoReset() override {}

    const Group& m_group;
    Mac48Address m_receiver;
    Ptr<UniformRandomVariable> m_random = CreateObject<UniformRandomVariable>();
};
