// The traffic sources.
#pragma once
#include "model.h"

size_t Draw(const std::vector<double>& weights, UniformRandomVariable& random)
{
    double left = random.GetValue() * std::accumulate(weights.begin(), weights.end(), 0.0);
    size_t drawn = 0;
    for (size_t i = 0; i < weights.size() && left >= 0; ++i)
        if (weights[i] > 0)
            left -= weights[drawn = i];
    return drawn;
}

// In place of a size: the frame takes one of its flow's payloads.
const unsigned FLOW_DECIDES = 0;

struct Trace
{
    std::vector<double> gaps;
    std::vector<size_t> firstFrames = {0}; // of each batch, and then the number of frames
    std::vector<unsigned> sizes;
};

const Trace& TraceOf(const Source& source)
{
    static std::map<std::pair<const char*, const char*>, Trace> parsed;
    auto [entry, isNew] = parsed.try_emplace({source.trace, source.sizes});
    Trace& trace = entry->second;
    if (!isNew)
        return trace;
    std::istringstream events(source.trace), sizes(source.sizes);
    for (double gap, frames; events >> gap >> frames;)
    {
        trace.gaps.push_back(gap);
        trace.firstFrames.push_back(trace.firstFrames.back() + size_t(frames));
    }
    for (unsigned bytes; sizes >> bytes;)
        trace.sizes.push_back(bytes);
    return trace;
}

// One copy of a source, stationary from its start. It calls back with the size of each frame.
class Arrivals
{
  public:
    Arrivals(const Source& source, std::function<void(unsigned)> arrive)
        : m_source(source),
          m_arrive(arrive)
    {
        if (source.kind == Source::BMAP)
            Dwell(Draw(source.phaseProbabilities, *m_random));
        else if (source.kind == Source::CBR)
            After(m_random->GetValue() * source.interval, [this] { Tick(); });
        else if (source.kind == Source::PICTURES)
            EnterPictures();
        else if (source.kind == Source::TRACE) // at a uniformly drawn instant of its loop
            Replay(Draw(TraceOf(source).gaps, *m_random), m_random->GetValue());
    }

  private:
    template <typename Action>
    void After(double seconds, Action action)
    {
        if (seconds < 1e8) // later than that, ns-3's clock could overflow
            Simulator::Schedule(Seconds(seconds), action);
    }

    void Bring(size_t frames)
    {
        while (frames--)
            m_arrive(FLOW_DECIDES);
    }

    void Dwell(size_t phase)
    {
        m_phase = phase;
        const Source::Exits* exits = &m_source.exits[phase];
        double rate = std::accumulate(exits->rates.begin(), exits->rates.end(), 0.0);
        After(-std::log(1 - m_random->GetValue()) / rate, [this, exits] {
            size_t exit = Draw(exits->rates, *m_random);
            Bring(exits->frames[exit]);
            Dwell(exits->phases[exit]);
        });
    }

    void Tick()
    {
        Bring(1 + Draw(m_source.batches, *m_random));
        After(m_source.interval, [this] { Tick(); });
    }

    // A standard normal within the limit on either side.
    double TruncatedNormal(double limit)
    {
        for (;;)
            if (double x = m_random->GetValue(-1, 1) * std::min(limit, 6.0); m_random->GetValue() < std::exp(-x * x / 2))
                return x;
    }

    void EnterPictures()
    {
        if (!m_source.exits.empty())
            Dwell(Draw(m_source.phaseProbabilities, *m_random));
        size_t place = m_random->GetInteger(0, m_source.pictures.pattern.size() - 1);
        After(m_random->GetValue() * m_source.interval, [this, place] { Shoot(place); });
    }

    // Its jitter is cut off at twice the deviation, and its size at half the mean. It never overtakes the one before.
    void Shoot(size_t place)
    {
        auto& [meanBytes, spread, jitter, frameBytes, keepsSizes, pattern, scales] = m_source.pictures;
        double factor = spread > 0 ? 1 + spread * TruncatedNormal(0.5 / spread) : 1;
        double bytes = std::max(1.0, std::round(meanBytes * pattern[place] * scales[m_phase] * factor));
        m_lastPicture = Max(m_lastPicture, Simulator::Now() + Seconds(jitter * (2 + TruncatedNormal(2))));
        Simulator::Schedule(m_lastPicture - Simulator::Now(), &Arrivals::Cut, this, bytes);
        After(m_source.interval, [this, next = (place + 1) % pattern.size()] { Shoot(next); });
    }

    void Cut(double bytes)
    {
        const Source::Pictures& pictures = m_source.pictures;
        for (; bytes > 0; bytes -= pictures.frameBytes)
            m_arrive(pictures.keepsSizes ? unsigned(std::ceil(std::min(bytes, pictures.frameBytes))) : FLOW_DECIDES);
    }

    void Replay(size_t index, double shareOfGap = 1)
    {
        const Trace* trace = &TraceOf(m_source);
        After(trace->gaps[index] * shareOfGap * m_source.timeScale, [this, trace, index] {
            for (size_t frame = trace->firstFrames[index]; frame < trace->firstFrames[index + 1]; ++frame)
                m_arrive(trace->sizes.empty() ? FLOW_DECIDES : trace->sizes[frame]);
            Replay((index + 1) % trace->gaps.size());
        });
    }

    const Source& m_source;
    std::function<void(unsigned)> m_arrive;
    size_t m_phase = 0;
    Time m_lastPicture;
    Ptr<UniformRandomVariable> m_random = CreateObject<UniformRandomVariable>();
};
