import type { Measurement, RunSettings } from '../../measurement.js';
import { AliasTable } from '../../numerics/alias-table.js';
import { drawIndex } from '../../numerics/discrete-draws.js';
import { probabilitiesFromLogs } from '../../numerics/log-space.js';
import { dot, sum, type Rows } from '../../numerics/matrices.js';
import { Random } from '../../numerics/random.js';
import { stationaryFromRates } from '../../numerics/stationary.js';
import { closedDistributions, logWeights } from './product-form.js';
import { afterWarmup, meanOf, measured } from './results.js';

/** Exponential servers with one unlimited queue. `arrivals` is the Poisson rate from outside. */
export interface QueueingNode {
  name: string;
  service: number;
  servers: number;
  arrivals: number;
}

/** Mo, appendix A. What a row of `routing` leaves over goes out of the network. */
export interface QueueingNetwork {
  nodes: QueueingNode[];
  routing: Rows;
  /** Makes the network closed. */
  customers?: number;
}

/** The mean numbers present and in service at a node. */
interface Load {
  present: number;
  serving: number;
}

/** A remainder of a routing row below this is rounding. */
const ROUNDING = 1e-9;

export function exitProbabilities(routing: Rows): number[] {
  return routing.map((row) => (1 - sum(row) > ROUNDING ? 1 - sum(row) : 0));
}

/**
 * Solves the traffic equations of an open network, as the balance of a chain whose first state is the outside. Every
 * node must lead out.
 */
export function offeredRates({ nodes, routing }: QueueingNetwork): number[] {
  const exits = exitProbabilities(routing);
  const [outside, ...inside] = stationaryFromRates([
    [0, ...nodes.map(({ arrivals }) => arrivals)],
    ...routing.map((row, i) => [exits[i], ...row]),
  ]);
  return inside.map((weight) => weight / outside);
}

/** The rows of an open network with a node that cannot keep up. Such a network has no long run. */
function unstable(network: QueueingNetwork): Measurement[] | undefined {
  if (network.customers !== undefined) return undefined;
  const rates = offeredRates(network);
  const loads = network.nodes.map(({ service, servers }, i) => (rates[i] * service) / servers);
  const worst = loads.indexOf(Math.max(...loads));
  if (loads[worst] < 1 - ROUNDING) return undefined;
  const note = `The network is unstable: \`${network.nodes[worst].name}\` is offered a load of ${loads[worst].toPrecision(3)}.`;
  const unknown = network.nodes.map(() => ({ present: NaN, serving: NaN }));
  return describe(network, unknown, note);
}

function describe(network: QueueingNetwork, loads: Load[], whyNot = 'No customer comes here.'): Measurement[] {
  const { nodes, routing, customers } = network;
  const rates = nodes.map(({ service }, i) => loads[i].serving / service);
  const byNode = nodes.flatMap(({ name, servers }, i) => {
    const { present, serving } = loads[i];
    const values = { queueLength: present, throughput: rates[i], delay: present / rates[i] };
    const wait = Math.max(present - serving, 0) / rates[i];
    return measured({ ...values, wait, ...(servers < Infinity && { utilization: serving / servers }) }, whyNot, name);
  });
  const queueLength = sum(loads.map(({ present }) => present));
  // A closed network's cycle runs from one visit of the first node to the next.
  const throughput = customers === undefined ? dot(rates, exitProbabilities(routing)) : rates[0];
  return [...byNode, ...measured({ queueLength, throughput, delay: queueLength / throughput }, whyNot)];
}

export function solveQueueingNetwork(network: QueueingNetwork): Measurement[] {
  const { customers } = network;
  return (
    unstable(network) ??
    describe(network, customers === undefined ? openLoads(network) : closedLoads(network, customers))
  );
}

/** By Jackson's theorem each node behaves as an M/M/c queue. */
function openLoads(network: QueueingNetwork): Load[] {
  return offeredRates(network).map((rate, i) => {
    const { service, servers } = network.nodes[i];
    const serving = rate * service;
    if (servers === Infinity) return { present: serving, serving };
    // Erlang's C formula, from his B formula.
    const blocking = probabilitiesFromLogs(logWeights({ demand: serving, servers }, servers))[servers];
    const load = serving / servers;
    const waiting = blocking / (1 - load * (1 - blocking));
    return { present: serving + (waiting * load) / (1 - load), serving };
  });
}

function closedLoads({ nodes, routing }: QueueingNetwork, customers: number): Load[] {
  const visits = stationaryFromRates(routing);
  const centres = nodes.map(({ service, servers }, i) => ({ demand: visits[i] * service, servers }));
  return closedDistributions(centres, customers).map((probabilities, i) => ({
    present: meanOf(probabilities),
    serving: probabilities.reduce((mean, probability, n) => mean + probability * Math.min(n, nodes[i].servers), 0),
  }));
}

/** An upper bound on the services a second, over all nodes. */
export function serviceRate(network: QueueingNetwork): number {
  const { nodes, routing, customers } = network;
  if (customers === undefined) return sum(offeredRates(network));
  const visits = stationaryFromRates(routing);
  const demands = nodes.map(({ service }, i) => visits[i] * service);
  return Math.min(customers / sum(demands), ...nodes.map(({ servers }, i) => servers / demands[i]));
}

export function simulateQueueingNetwork(network: QueueingNetwork, settings: RunSettings): Measurement[] {
  const { nodes, routing, customers = 0 } = network;
  const random = new Random(settings.seed, settings.run);
  // The outside is one more node, which arrivals come from and departures go to.
  const outside = nodes.length;
  const exits = exitProbabilities(routing);
  const arrivals = nodes.map((node) => node.arrivals);
  const routes = [...routing.map((row, i) => [...row, exits[i]]), arrivals].map((row) => new AliasTable(row));
  const present = new Float64Array(outside + 1).fill(customers, 0, 1);
  const rates = new Float64Array(outside + 1).fill(sum(arrivals), outside);
  const play = (span: number): Load[] => {
    const loads = nodes.map(() => ({ present: 0, serving: 0 }));
    for (let left = span; left > 0;) {
      let total = rates[outside];
      for (let i = 0; i < outside; i++) total += rates[i] = Math.min(present[i], nodes[i].servers) / nodes[i].service;
      const stay = random.exponential() / total;
      const share = Math.min(stay, left) / span;
      for (let i = 0; i < outside; i++) {
        loads[i].present += share * present[i];
        loads[i].serving += share * Math.min(present[i], nodes[i].servers);
      }
      if ((left -= stay) <= 0) break;
      const from = drawIndex(random, rates, total);
      present[from]--;
      present[routes[from].draw(random)]++;
    }
    return loads;
  };
  return unstable(network) ?? describe(network, afterWarmup(settings, play));
}
