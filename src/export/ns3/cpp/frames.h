// How a frame is known again inside ns-3.
#pragma once
#include "model.h"

const uint16_t ETHER_TYPE = 0x88b5; // for local experiments

// Marks a frame's bytes, so that it is known again inside an A-MSDU.
struct FrameTag : Tag
{
    uint64_t id = 0;
    uint32_t group = 0; // the sender's, by its place in the network
    uint8_t receiver[6] = {};

    static TypeId GetTypeId()
    {
        static TypeId type = TypeId("wlan::FrameTag").SetParent<Tag>().AddConstructor<FrameTag>();
        return type;
    }
    TypeId GetInstanceTypeId() const override { return GetTypeId(); }
    uint32_t GetSerializedSize() const override { return sizeof id + sizeof group + sizeof receiver; }
    void Serialize(TagBuffer buffer) const override
    {
        buffer.WriteU64(id);
        buffer.WriteU32(group);
        buffer.Write(receiver, sizeof receiver);
    }
    void Deserialize(TagBuffer buffer) override
    {
        id = buffer.ReadU64();
        group = buffer.ReadU32();
        buffer.Read(receiver, sizeof receiver);
    }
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
