// All that differs between the releases of ns-3. They have no version macro, so each function looks for what it calls.
#pragma once
#include "model.h"

#define DETECT(member)                                                                                                 \
    template <typename T, typename = void>                                                                             \
    constexpr bool Has##member = false;                                                                                \
    template <typename T>                                                                                              \
    constexpr bool Has##member<T, std::void_t<decltype(&T::member)>> = true

DETECT(UpdateOriginatorAgreement); // from 3.38
DETECT(GetProtectedStas);          // from 3.39
DETECT(SetMpduBufferSize);         // on the MAC from 3.41
DETECT(SetFrameRetryLimit);        // from 3.44

// From 3.43 a width is a double, and a guard interval a Time.
using Megahertz = decltype(WifiTxVector().GetChannelWidth());

template <typename Guard = decltype(WifiTxVector().GetGuardInterval())>
Guard GuardInterval(unsigned nanoseconds)
{
    if constexpr (std::is_same_v<Guard, Time>)
        return NanoSeconds(nanoseconds);
    else
        return nanoseconds;
}

// The largest block ACK window that a device agrees to.
template <typename Mac, typename He>
void SetLargestWindow(Ptr<Mac> mac, Ptr<He> he, unsigned mpdus)
{
    if constexpr (HasSetMpduBufferSize<Mac>)
        mac->SetMpduBufferSize(mpdus);
    else if (he)
        he->SetMpduBufferSize(mpdus);
}

// Changes a block ACK agreement, and says whether there was one.
template <typename Mac, typename Edca>
bool ChangeAgreement(Ptr<Mac> mac, Ptr<Edca> txop, Mac48Address receiver, const MgtAddBaResponseHeader& terms)
{
    uint8_t tid = terms.GetTid();
    if constexpr (HasUpdateOriginatorAgreement<std::decay_t<decltype(*txop->GetBaManager())>>)
    {
        if (!mac->GetBaAgreementEstablishedAsOriginator(receiver, tid))
            return false;
        txop->GetBaManager()->UpdateOriginatorAgreement(terms, receiver, txop->GetBaStartingSequence(receiver, tid));
    }
    else
    {
        if (!txop->GetBaAgreementEstablished(receiver, tid))
            return false;
        txop->GetBaManager()->UpdateAgreement(&terms, receiver, txop->GetBaStartingSequence(receiver, tid));
    }
    return true;
}

// Earlier releases reset the contention window when a frame is dropped. Later ones count the failures for it apart.
template <typename Mac>
void SetWindowRetries(Ptr<Mac> mac, unsigned retries)
{
    if constexpr (HasSetFrameRetryLimit<Mac>)
        mac->SetFrameRetryLimit(retries);
}

// Later releases send one RTS in a TXOP. This makes them send one before the next transmission too.
template <typename Manager>
void ForgetProtection(Ptr<Manager> exchanges)
{
    if constexpr (HasGetProtectedStas<Manager>)
        const_cast<std::set<Mac48Address>&>(exchanges->GetProtectedStas()).clear();
}

// The PHY of every release plays eight streams, but the setters of the early ones abort above four. An explicit
// instantiation is the one place where C++ lets a private member be named.
void ForceStreams(WifiPhy& phy, uint8_t streams);

template <uint8_t WifiPhy::*... counts>
struct StreamAccess
{
    friend void ForceStreams(WifiPhy& phy, uint8_t streams) { ((phy.*counts = streams), ...); }
};
template struct StreamAccess<&WifiPhy::m_numberOfAntennas, &WifiPhy::m_txSpatialStreams, &WifiPhy::m_rxSpatialStreams>;

void SetStreams(Ptr<WifiPhy> phy, unsigned streams)
{
    for (auto attribute : {"Antennas", "MaxSupportedTxSpatialStreams", "MaxSupportedRxSpatialStreams"})
        phy->SetAttribute(attribute, UintegerValue(std::min(streams, 4u)));
    ForceStreams(*phy, streams);
}

// Leaves the retry limit to `mayRetry`. A release calls one of the two functions, so neither can be marked `override`.
class RetryManager : public WifiRemoteStationManager
{
  public:
    // Once for a transmission that fails, with its first MPDU.
    std::function<void(Ptr<const Packet>)> onFailure = [](auto) {};
    std::function<bool(Ptr<const Packet>)> mayRetry = [](auto) { return true; };

  private:
    // Up to 3.43 the first MPDU decides for all.
    virtual bool DoNeedRetransmission(WifiRemoteStation*, Ptr<const Packet> packet, bool)
    {
        onFailure(packet);
        return mayRetry(packet);
    }

    virtual std::list<Ptr<WifiMpdu>> DoGetMpdusToDropOnTxFailure(WifiRemoteStation*, Ptr<WifiPsdu> psdu)
    {
        onFailure(psdu->GetPayload(0));
        std::list<Ptr<WifiMpdu>> dropped;
        for (auto& mpdu : *psdu)
            if (!mayRetry(mpdu->GetPacket()))
                dropped.push_back(mpdu);
        return dropped;
    }
};
