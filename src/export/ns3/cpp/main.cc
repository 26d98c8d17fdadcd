// The command line.
#include "model.h"
#include "scenario.h"
#include "run.h"
#include "builders.h"

int main(int argc, char** argv)
{
    std::vector<Point> points = POINTS;
    double duration = 0, warmup = -1;
    unsigned runs = 0, seed = 0, only = 0;
    bool log = false;
    CommandLine options;
    options.AddValue("duration", "measured seconds of each run; 0 for the study's", duration);
    options.AddValue("warmup", "seconds before the measured ones; -1 for the study's", warmup);
    options.AddValue("runs", "independent runs of each point; 0 for the study's", runs);
    options.AddValue("seed", "chooses the random numbers; 0 for the study's", seed);
    options.AddValue("point", "run this point alone, counting from 1; 0 for all", only);
    options.AddValue("log", "list every transmission on standard error", log);

    Config::SetDefault("ns3::WifiMacQueue::MaxSize", StringValue("100000000p"));
    Config::SetDefault("ns3::WifiMacQueue::MaxDelay", TimeValue(Seconds(1e8)));
    Config::SetDefault("ns3::QosTxop::UseExplicitBarAfterMissedBlockAck", BooleanValue(false));
    Config::SetDefault("ns3::QosTxop::AddBaResponseTimeout", TimeValue(Seconds(1)));
    // After a failure inside a TXOP the holder backs off, and an ACK does not stand in for a CTS.
    Config::SetDefault("ns3::QosFrameExchangeManager::PifsRecovery", BooleanValue(false));
    Config::SetDefaultFailSafe("ns3::FrameExchangeManager::ProtectedIfResponded", BooleanValue(false));
    options.Parse(argc, argv);
    if (duration < 0 || only > points.size())
    {
        std::fprintf(stderr, "--duration must be 0 or more, and --point at most %zu.\n", points.size());
        return 2;
    }
    if (only)
        points = {points[only - 1]};

    std::puts(CSV_HEADER);
    for (Point& point : points)
    {
        point.duration = duration > 0 ? duration : point.duration;
        point.warmup = warmup >= 0 ? warmup : point.warmup;
        std::vector<std::vector<Measurement>> results;
        for (unsigned run = 0; run < (runs ? runs : point.runs); ++run)
        {
            RngSeedManager::SetRun((uint64_t(seed ? seed : point.seed) << 17) + run);
            results.push_back(Run(point, run, log));
        }
        PrintRows(point, results);
    }
}
