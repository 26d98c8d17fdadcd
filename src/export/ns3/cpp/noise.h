// Channel errors.
#pragma once
#include "frames.h"

// Spoils a group's data at its receiver alone: the other stations hear it well.
class Noise : public ErrorModel
{
  public:
    Noise(const Network& network, Mac48Address receiver)
        : m_network(network),
          m_receiver(receiver)
    {
    }

  private:
    bool DoCorrupt(Ptr<Packet> packet) override
    {
        for (auto tags = packet->GetByteTagIterator(); tags.HasNext();)
            if (auto item = tags.Next(); item.GetTypeId() == FrameTag::GetTypeId())
            {
                FrameTag tag;
                item.GetTag(tag);
                Mac48Address receiver;
                receiver.CopyFrom(tag.receiver);
                const Group& group = m_network.groups[tag.group];
                return receiver == m_receiver && m_random->GetValue() >= Survival(group, packet->GetSize(), item.GetStart());
            }
        return false;
    }

    // Up to 3.42 ns-3 hands over a whole MPDU, and later only its body. Where the first payload starts tells which.
    static double Survival(const Group& group, unsigned bytes, unsigned payloadStart)
    {
        const unsigned header = group.queues[0].category == AC_BE_NQOS ? 24 : 26, checksum = 4;
        if (payloadStart < header)
            bytes += header + checksum;
        return (1 - group.frameErrorRate) * std::pow(1 - group.bitErrorRate, 8.0 * bytes);
    }

    void DoReset() override {}

    const Network& m_network;
    Mac48Address m_receiver;
    Ptr<UniformRandomVariable> m_random = CreateObject<UniformRandomVariable>();
};

bool HasErrors(const Group& group)
{
    return group.frameErrorRate > 0 || group.bitErrorRate > 0;
}

void AddNoise(const Network& network, Ptr<WifiNetDevice> receiver)
{
    for (auto phy : receiver->GetPhys())
        phy->SetPostReceptionErrorModel(CreateObject<Noise>(network, receiver->GetMac()->GetAddress()));
}
