import type { Network } from '../../network.js';
import { allGroups, flowsOfGroup } from '../../topology.js';
import { objectionOf, type Limit } from '../shared/scope.js';
import { roundOf } from './round.js';

const pureRandomAccess: Limit = (_, network) => {
  const polling = allGroups(network).filter(({ trigger }) => trigger);
  const [{ name, count, trigger }] = polling;
  if (polling.length > 1 || count > 1) return 'it assumes one access point, and several send triggers';
  if (trigger?.users)
    return `it assumes that every unit is for random access, and \`${name}\` names stations (\`users\`)`;
  if (trigger?.muEdca?.aifsn !== 0 || trigger.muEdca.timer < Infinity) {
    return 'it assumes that stations send only when triggered, which needs `edca = muEdca { timer = infinite }`';
  }
  const other = network.groups.find((group) => flowsOfGroup(group).some(({ to }) => to?.group !== name));
  return other && `it assumes that all traffic goes to \`${name}\`, and \`${other.name}\` sends elsewhere`;
};

const likeAnswers: Limit = ({ contenders }, network) => {
  if (contenders.length === 0) return 'it needs a station';
  const [{ group: first }] = contenders;
  const traits = ({ errors, aggregation, phy }: typeof first): string => JSON.stringify([errors, aggregation, phy]);
  const other = contenders.find(({ group }) => traits(group) !== traits(first));
  if (other) return `it assumes identical stations, and \`${other.group.name}\` differs from \`${first.name}\``;
  const { frames, error } = roundOf(network);
  if (frames === 0) return `a frame of \`${first.name}\` does not fit into a resource unit`;
  if (frames > 1 && error > 0)
    return `it assumes that an answer is lost whole, and \`${first.name}\` has errors in aggregates`;
  return undefined;
};

const objection = objectionOf({
  arrivals: 'that every station always has a frame',
  carries: [
    'saturated',
    'trigger',
    'errors',
    'severalFramesAnAccess',
    'errorsInTxop',
    'windowAfterDrop',
    'unequalBackoff',
  ],
  limits: [pureRandomAccess, likeAnswers],
});

export function uoraObjection(network: Network): string | undefined {
  const hasRandomAccess = allGroups(network).some(({ trigger }) => trigger?.randomUnits);
  return hasRandomAccess ? objection(network) : 'it is for `uplink = trigger` with `randomUnits`, and nobody has that';
}
