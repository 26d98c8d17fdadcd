// The ns-3 nodes.
#pragma once
#include "rates.h"

Ptr<Txop> TxopOf(Ptr<WifiMac> mac, const TransmitQueue& queue)
{
    return queue.category == AC_BE_NQOS ? mac->GetTxop() : Ptr<Txop>(mac->GetQosTxop(queue.category));
}

void SetQueues(Ptr<WifiMac> mac, const Group& group, const std::set<uint8_t>& links = {0})
{
    for (auto& queue : group.queues)
    {
        Ptr<Txop> txop = TxopOf(mac, queue);
        for (uint8_t link : links)
        {
            txop->SetMinCw(queue.cwMin, link);
            txop->SetMaxCw(queue.cwMax, link);
            txop->SetAifsn(queue.aifsn, link);
            txop->SetTxopLimit(MicroSeconds(std::llround(queue.txopLimit * 1e6)), link);
        }
    }
    for (std::string category : {"VO", "VI", "BE", "BK"})
    {
        mac->SetAttribute(category + "_MaxAmpduSize", UintegerValue(group.maxAmpdu));
        mac->SetAttribute(category + "_MaxAmsduSize", UintegerValue(group.maxAmsdu));
    }
}

WifiHelper WifiHelperFor(const Network& network)
{
    WifiHelper wifi;
    wifi.SetStandard(network.standard);
    wifi.DisableFlowControl();
    wifi.SetRemoteStationManager(FixedRateManager::GetTypeId().GetName(), "RtsCtsThreshold", UintegerValue(network.rtsThreshold));
    return wifi;
}

// All nodes stand at one point, so that no signal takes time to arrive.
Ptr<WifiNetDevice> InstallOnNewNode(const WifiHelper& wifi, const WifiPhyHelper& phy, const WifiMacHelper& mac)
{
    auto node = CreateObject<Node>();
    node->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
    return DynamicCast<WifiNetDevice>(wifi.Install(phy, mac, node).Get(0));
}
