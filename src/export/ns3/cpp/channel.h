// The medium: one collision domain.
#pragma once
#include "model.h"

// Every node hears every other at once and at the same high power, so frames are lost only by overlapping.
Ptr<YansWifiChannel> MakeChannel()
{
    auto loss = CreateObject<FixedRssLossModel>();
    loss->SetRss(-30);
    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    return channel;
}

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
