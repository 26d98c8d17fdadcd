/** Small enough to run in a moment. Near 0.4 Mb/s the model and the simulation disagree on the delay. */
export const OFFICE = `param load = 0.2 Mbps
param people = 10

traffic video = mmpp {
  switching = [[_, 0.5], [2, _]]
  rates = [1, 9]
}

network office {
  phy = dot11b { dataRate = 11 Mbps }
  stations cameras {
    count = people, traffic = video
    load = load, payload = 500 B
  }
}

study growth of office {
  sweep load from 0.1 Mbps to 0.5 Mbps step 0.1 Mbps
  methods = [meanField, simulation]
  simulate { duration = 40 s, warmup = 5 s, runs = 4, seed = 3 }
  plot throughput, delay
}
`;

export const ANALYTIC_OFFICE = OFFICE.replace(', simulation]', ']').replace(/ {2}simulate.*\n/, '');

/** It simulates for far longer than any test waits. */
export const LONG_OFFICE = OFFICE.replace('duration = 40 s', 'duration = 20000 s').replace('runs = 4', 'runs = 40');

/** It shares no study and no parameter with `OFFICE`. So light a load loses no frame. */
export const ADMISSION = `param calls = 2
param bound = 5 ms
network hall { phy = dot11b, stations phones { count = calls, traffic = poisson { rate = 20 /s }, payload = 100 B } }
study admission of hall {
  maximize calls in 1..3 while delay < bound
  methods = [simulation]
  simulate { duration = 10 s }
}
study bounds of hall {
  sweep bound in [4 ms, 5 ms]
  maximize calls in 1..3 while delay < bound
  methods = [simulation]
  simulate { duration = 10 s }
  plot loss
}
`;
