// Channel errors.
#pragma once
#include "frames.h"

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
        for (auto tags = packet->GetByteTagIterator(); tags.HasNext();)
            if (auto item = tags.Next(); item.GetTypeId() == FrameTag::GetTypeId())
            {
                FrameTag tag;
                item.GetTag(tag);
                Mac48Address receiver;
                receiver.CopyFrom(tag.receiver);
                return receiver == m_receiver && m_random->GetValue() >= Survival(packet->GetSize(), item.GetStart());
            }
        return false;
    }

    // Up to 3.42 ns-3 hands over a whole MPDU, and later only its body. Where the first payload starts tells which.
    double Survival(unsigned bytes, unsigned payloadStart) const
    {
        const unsigned header = m_group.queues[0].category == AC_BE_NQOS ? 24 : 26, checksum = 4;
        if (payloadStart < header)
            bytes += header + checksum;
        return (1 - m_group.frameErrorRate) * std::pow(1 - m_group.bitErrorRate, 8.0 * bytes);
    }

    void DoReset() override {}

    const Group& m_group;
    Mac48Address m_receiver;
    Ptr<UniformRandomVariable> m_random = CreateObject<UniformRandomVariable>();
};
