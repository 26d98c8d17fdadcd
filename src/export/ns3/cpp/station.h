// A sending station: it feeds ns-3's MAC and follows each frame through it.
#pragma once
#include "arrivals.h"
#include "channel.h"
#include "devices.h"
#include "frames.h"
#include "statistics.h"

// The receiver of a flow to a group of no stations.
const Mac48Address NOBODY;

class Station
{
  public:
    // The receivers are taken in turn by the copies of the flows. Without `air`, every failure counts as a collision.
    Station(const Network& network, const Group& group, Ptr<WifiNetDevice> device,
            const std::vector<Mac48Address>& receivers, Air* air, Tallies& tallies)
        : m_network(network),
          m_group(group),
          m_device(device),
          m_air(air)
    {
        size_t copies = 0;
        for (auto& queue : group.queues)
        {
            m_buffers.push_back({queue});
            for (auto& flow : queue.flows)
                for (unsigned i = 0; i < flow.copies; ++i)
                    if (auto receiver = receivers[copies++ % receivers.size()]; receiver != NOBODY)
                        m_copies.push_back({flow, m_buffers.back(), receiver, tallies[&flow]});
        }
        for (auto phy : device->GetPhys())
            phy->TraceConnectWithoutContext("PhyTxPsduBegin", MakeCallback(&Station::Sending, this));
        auto mac = device->GetMac();
        mac->TraceConnectWithoutContext("AckedMpdu", MakeCallback(&Station::Acked, this));
        mac->TraceConnectWithoutContext("NAckedMpdu", MakeCallback(&Station::MissingFromBlockAck, this));
        mac->TraceConnectWithoutContext("DroppedMpdu", MakeCallback(&Station::Dropped, this));
        for (auto stations : device->GetRemoteStationManagers())
        {
            auto manager = DynamicCast<RetryManager>(stations);
            manager->onFailure = [this](auto packet) { Failed(packet); };
            manager->mayRetry = [this](auto packet) { return MayRetry(packet); };
        }
    }

    // Makes the block ACK agreements before any traffic flows, one at a time, and returns when they will be done.
    Time AgreeFrom(Time start)
    {
        if (!m_device->GetHtConfiguration())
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
        for (Buffer& buffer : m_buffers)
            if (std::isfinite(buffer.queue.lifetime))
                MacQueueOf(buffer)->SetMaxDelay(Seconds(buffer.queue.lifetime));
        std::vector<Copy*> saturated;
        for (Copy& copy : m_copies)
            if (copy.flow.source->kind == Source::SATURATED)
                saturated.push_back(&copy);
            else
                m_arrivals.emplace_back(*copy.flow.source, [this, &copy](unsigned bytes) { Offer(copy, bytes); });
        auto hasRoom = [](Copy* copy) { return copy->buffer.frames < copy->buffer.queue.buffer; };
        while (std::any_of(saturated.begin(), saturated.end(), hasRoom))
            for (Copy* copy : saturated)
                if (hasRoom(copy))
                    Offer(*copy);
    }

  private:
    // ns-3's own limit counts an A-MSDU as one frame, so the buffer is kept here.
    struct Buffer
    {
        const TransmitQueue& queue;
        unsigned frames = 0;
        Time lastDeparture = {};
        std::map<Mac48Address, Time> lastSuccess = {};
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
        MgtAddBaResponseHeader response;
        response.SetTid(tid);
        response.SetImmediateBlockAck();
        response.SetAmsduSupport(true);
        response.SetTimeout(0);
        response.SetBufferSize(m_group.maxMpdus);
        auto mac = m_device->GetMac();
        NS_ABORT_MSG_UNLESS(ChangeAgreement(mac, mac->GetQosTxop(tid), copy.receiver, response), "no block ACK agreement came about");
    }

    void Send(const Copy& copy, Ptr<Packet> packet)
    {
        SocketPriorityTag priority;
        priority.SetPriority(TidOf(copy.buffer.queue.category));
        packet->AddPacketTag(priority);
        m_device->Send(packet, copy.receiver, ETHER_TYPE);
    }

    Ptr<WifiMacQueue> MacQueueOf(const Buffer& buffer) { return TxopOf(m_device->GetMac(), buffer.queue)->GetWifiMacQueue(); }

    void Offer(Copy& copy, unsigned bytes = FLOW_DECIDES)
    {
        auto& [flow, buffer, receiver, tally] = copy;
        if (bytes == FLOW_DECIDES)
            bytes = flow.payloads[Draw(flow.shares, *m_random)];
        tally.offered++;
        tally.offeredBits += 8 * bytes;
        if (buffer.frames == buffer.queue.buffer && std::isfinite(buffer.queue.lifetime))
            MacQueueOf(buffer)->WipeAllExpiredMpdus();
        if (buffer.frames == buffer.queue.buffer)
        {
            tally.overflows++;
            return;
        }
        FrameTag tag;
        tag.id = m_nextId++;
        tag.group = &m_group - m_network.groups.data();
        receiver.CopyTo(tag.receiver);
        m_frames[tag.id] = {&copy, bytes, 0, Simulator::Now()};
        buffer.frames++;
        auto packet = Create<Packet>(bytes);
        packet->AddByteTag(tag);
        Send(copy, packet);
    }

    void Sending(WifiConstPsduMap psdus, WifiTxVector vector, double)
    {
        m_lastSent = Simulator::Now();
        if (DynamicCast<AdhocWifiMac>(m_device->GetMac()))
            ForgetProtection(m_device->GetMac()->GetFrameExchangeManager());
        if (m_air)
            m_air->Carry(WifiPhy::CalculateTxDuration(psdus, vector, m_network.band), &m_overlapped);
        for (auto& [station, psdu] : psdus)
            Count(*psdu);
    }

    void Count(const WifiPsdu& psdu)
    {
        Tally* leader = nullptr;
        for (auto& mpdu : psdu)
            for (uint64_t id : FramesIn(mpdu->GetPacket()))
            {
                if (!m_frames.count(id))
                    continue;
                Frame& frame = m_frames.at(id);
                if (!frame.headSince)
                    frame.headSince = Max(frame.arrival, frame.copy->buffer.lastDeparture);
                leader = leader ? leader : &frame.copy->tally;
                leader->framesSent++;
            }
        if (leader)
            leader->transmissions++;
    }

    // It keeps the counts of its MPDU. There is none in a management frame, or once it has expired.
    Frame* FirstFrameIn(Ptr<const Packet> packet)
    {
        auto ids = FramesIn(packet);
        return ids.empty() || !m_frames.count(ids[0]) ? nullptr : &m_frames.at(ids[0]);
    }

    void Failed(Ptr<const Packet> packet)
    {
        bool internalCollision = m_lastSent == Simulator::Now();
        if (Frame* frame = FirstFrameIn(packet); frame && !internalCollision)
        {
            frame->copy->tally.attempts++;
            frame->copy->tally.collisions += m_overlapped || !m_air;
        }
    }

    // One count for RTS and data alike.
    bool MayRetry(Ptr<const Packet> packet)
    {
        Frame* frame = FirstFrameIn(packet);
        return !frame || ++frame->failures < m_network.maxAttempts;
    }

    void MissingFromBlockAck(Ptr<const WifiMpdu> mpdu)
    {
        for (uint64_t id : FramesIn(mpdu->GetPacket()))
            if (m_frames.count(id))
                m_frames.at(id).failures++;
    }

    void Acked(Ptr<const WifiMpdu> mpdu)
    {
        Time now = Simulator::Now();
        for (uint64_t id : FramesIn(mpdu->GetPacket()))
        {
            if (!m_frames.count(id)) // it expired on the air
                continue;
            Frame frame = Depart(id);
            auto& [flow, buffer, receiver, tally] = *frame.copy;
            tally.attempts += std::exchange(buffer.lastSuccess[receiver], now) != now;
            tally.deliveredBits += 8 * frame.bytes;
            tally.accessTime += (now - *frame.headSince).GetSeconds();
            tally.delays.push_back((now - frame.arrival).GetSeconds());
        }
    }

    void Dropped(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu)
    {
        for (uint64_t id : FramesIn(mpdu->GetPacket()))
            if (m_frames.count(id)) // ns-3 reports a frame of an aggregate twice
            {
                Tally& tally = Depart(id).copy->tally;
                (reason == WIFI_MAC_DROP_EXPIRED_LIFETIME ? tally.expiries : tally.retryDrops)++;
            }
    }

    Frame Depart(uint64_t id)
    {
        Frame frame = m_frames.at(id);
        m_frames.erase(id);
        Copy* copy = frame.copy;
        copy->buffer.frames--;
        copy->buffer.lastDeparture = Simulator::Now();
        if (copy->flow.source->kind == Source::SATURATED)
            Simulator::ScheduleNow([this, copy] { Offer(*copy); });
        return frame;
    }

    const Network& m_network;
    const Group& m_group;
    Ptr<WifiNetDevice> m_device;
    Air* m_air;
    Time m_lastSent;
    bool m_overlapped = false;
    std::deque<Buffer> m_buffers;
    std::deque<Copy> m_copies;
    std::deque<Arrivals> m_arrivals;
    std::map<uint64_t, Frame> m_frames;
    uint64_t m_nextId = 0;
    Ptr<UniformRandomVariable> m_random = CreateObject<UniformRandomVariable>();
};
