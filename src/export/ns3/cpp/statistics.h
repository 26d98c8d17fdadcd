// What is counted in a run, and the metrics that come of it.
#pragma once
#include "model.h"

struct Tally
{
    double offered = 0, offeredBits = 0, overflows = 0, deliveredBits = 0, retryDrops = 0, expiries = 0;
    double attempts = 0, collisions = 0, transmissions = 0, framesSent = 0, accessTime = 0;
    std::vector<double> delays;

    void Add(const Tally& other)
    {
        for (auto count : {&Tally::offered, &Tally::offeredBits, &Tally::overflows, &Tally::deliveredBits,
                           &Tally::retryDrops, &Tally::attempts, &Tally::collisions, &Tally::transmissions,
                           &Tally::expiries, &Tally::framesSent, &Tally::accessTime})
            this->*count += other.*count;
        delays.insert(delays.end(), other.delays.begin(), other.delays.end());
    }
};

using Tallies = std::map<const Flow*, Tally>;

struct Measurement
{
    std::string subject, metric, unit;
    double value; // not finite when the run saw nothing to measure
    std::optional<double> at = {};
};

// Rates are divided by stationSeconds. A saturated flow has no arrivals, and so none of their metrics.
void Measure(std::vector<Measurement>& out, const std::string& subject, Tally tally, double stationSeconds,
             bool saturated, bool aggregates, const Tails& tails)
{
    auto add = [&](const char* metric, const char* unit, double value) { out.push_back({subject, metric, unit, value}); };
    double delivered = tally.delays.size();
    add("throughput", "bit/s", tally.deliveredBits / stationSeconds);
    add("accessDelay", "s", tally.accessTime / delivered);
    add("retryDrop", "", tally.retryDrops / (delivered + tally.retryDrops));
    add("collision", "", tally.collisions / tally.attempts);
    if (aggregates)
        add("aggregateSize", "", tally.framesSent / tally.transmissions);
    add("loss", "", (tally.overflows + tally.retryDrops + tally.expiries) / tally.offered);
    if (saturated)
        return;
    std::sort(tally.delays.begin(), tally.delays.end());
    auto quantile = [&](double p) { return delivered ? tally.delays[size_t(std::ceil(p * delivered)) - 1] : NAN; };
    double delayTime = std::accumulate(tally.delays.begin(), tally.delays.end(), 0.0);
    add("offered", "bit/s", tally.offeredBits / stationSeconds);
    add("overflow", "", tally.overflows / tally.offered);
    add("delay", "s", delayTime / delivered);
    add("queueDelay", "s", (delayTime - tally.accessTime) / delivered);
    add("delayP50", "s", quantile(0.5));
    add("delayP95", "s", quantile(0.95));
    add("delayP99", "s", quantile(0.99));
    for (auto& [metric, at] : tails)
    {
        double later = tally.delays.end() - std::upper_bound(tally.delays.begin(), tally.delays.end(), at);
        out.push_back({subject, metric, "", later / delivered, at});
    }
}

// The 97.5% point of Student's t: a table, then two terms of its expansion about the normal point.
double StudentT(double freedom)
{
    const double table[] = {12.7062, 4.3027, 3.1824, 2.7764, 2.5706, 2.4469, 2.3646, 2.3060, 2.2622, 2.2281};
    return freedom <= 10 ? table[size_t(freedom) - 1] : 1.959964 + 2.37227 / freedom + 2.8225 / (freedom * freedom);
}

// A row for each metric: the mean over the runs that measured it, and the half-width of its 95% interval.
void PrintRows(const Point& point, const std::vector<std::vector<Measurement>>& runs)
{
    for (size_t i = 0; i < runs[0].size(); ++i)
    {
        std::vector<double> values;
        for (auto& run : runs)
            if (std::isfinite(run[i].value))
                values.push_back(run[i].value);
        double n = values.size(), mean = std::accumulate(values.begin(), values.end(), 0.0) / n, squares = 0;
        for (double value : values)
            squares += (value - mean) * (value - mean);
        const Measurement& row = runs[0][i];
        std::printf("%s,ns3,%s,%s,", point.cells.c_str(), row.subject.c_str(), row.metric.c_str());
        if (n > 0)
            std::printf("%.7g", mean);
        std::printf(",%s,", row.unit.c_str());
        if (n > 1)
            std::printf("%.4g", StudentT(n - 1) * std::sqrt(squares / (n - 1) / n));
        std::printf(",");
        if (row.at)
            std::printf("%.12g", *row.at);
        std::printf(",%zu,%s\n", values.size(), n > 0 ? "" : "No run had a frame to measure it by.");
    }
    std::fflush(stdout);
}
