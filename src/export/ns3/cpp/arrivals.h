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

using TraceEvents = std::vector<std::pair<double, unsigned>>;

const TraceEvents& EventsOf(const char* trace)
{
    static std::map<const char*, TraceEvents> parsed;
    auto [entry, isNew] = parsed.try_emplace(trace);
    if (isNew)
    {
        std::istringstream in(trace);
        for (TraceEvents::value_type event; in >> event.first >> event.second;)
            entry->second.push_back(event);
    }
    return entry->second;
}

// One copy of a source, stationary from its start. It calls back with the size of each batch.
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
        else if (source.kind == Source::TRACE)
            EnterTrace();
    }

  private:
    template <typename Action>
    void After(double seconds, Action action)
    {
        if (seconds < 1e8) // later than that, ns-3's clock could overflow
            Simulator::Schedule(Seconds(seconds), action);
    }

    void Dwell(size_t phase)
    {
        const Source::Exits* exits = &m_source.exits[phase];
        double rate = std::accumulate(exits->rates.begin(), exits->rates.end(), 0.0);
        After(-std::log(1 - m_random->GetValue()) / rate, [this, exits] {
            size_t exit = Draw(exits->rates, *m_random);
            m_arrive(exits->frames[exit]);
            Dwell(exits->phases[exit]);
        });
    }

    void Tick()
    {
        m_arrive(1);
        After(m_source.interval, [this] { Tick(); });
    }

    // The loop is entered at a uniformly drawn instant.
    void EnterTrace()
    {
        std::vector<double> gaps;
        for (auto& event : EventsOf(m_source.trace))
            gaps.push_back(event.first);
        size_t first = Draw(gaps, *m_random);
        Replay(first, m_random->GetValue());
    }

    void Replay(size_t index, double shareOfGap = 1)
    {
        const TraceEvents* events = &EventsOf(m_source.trace);
        After((*events)[index].first * shareOfGap * m_source.timeScale, [this, events, index] {
            m_arrive((*events)[index].second);
            Replay((index + 1) % events->size());
        });
    }

    const Source& m_source;
    std::function<void(unsigned)> m_arrive;
    Ptr<UniformRandomVariable> m_random = CreateObject<UniformRandomVariable>();
};
