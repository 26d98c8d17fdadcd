// The cases that bench/ns3/space.cc and bss.cc run, as scenarios.

/** A flow from node 3 is the group `n3`. */
export function spaceScenario({ rate, rts, nodes, hidden = [], at, flows }) {
  const groups = Array.from({ length: nodes ?? at.length }, (_, node) => {
    const [, to, bytes, frames] = flows.find(([from]) => from === node) ?? [];
    const traffic = frames ? `poisson { rate = ${frames} /s }` : 'saturated';
    const settings = [
      ...(at ? [`at = [${at[node][0]} m, ${at[node][1]} m]`] : []),
      ...(bytes ? [`to = n${to}, traffic = ${traffic}, payload = ${bytes} B`] : []),
    ];
    return `stations n${node} { ${settings.join(', ')} }`;
  });
  return `network case {
    phy = dot11a { dataRate = ${rate} Mbps }
    access = ${rts ? 'rtsCts' : 'basic'}
    ${at ? 'pathLoss = logDistance' : `hidden = [${hidden.map(([a, b]) => `[n${a}, n${b}]`).join(', ')}]`}
    ${groups.join('\n')}
  }`;
}

/** The downlink is `ap.down`, and the uplink `sta`. A saturated flow keeps 300 frames. */
export function bssScenario({
  standard,
  mcs,
  width,
  guard,
  links,
  stations,
  window,
  ofdma,
  down,
  up,
  payload,
  tid = 0,
}) {
  const phy = `dot11${standard} { mcs = ${mcs}, width = ${width} MHz, guardInterval = ${guard} ns, controlRate = 24 Mbps }`;
  const sends = (rate, copies) =>
    `traffic = ${rate < 0 ? 'saturated' : `poisson { rate = ${rate} /s }`}, buffer = ${rate < 0 ? 300 * copies : 100_000}, payload = ${payload} B, category = ${{ 0: 'bestEffort', 5: 'video', 6: 'voice' }[tid]}`;
  const aggregation = `aggregation = ${window ? `ampdu { maxFrames = ${window} }` : 'none'}`;
  const downlink = `${aggregation}, downlink = ofdma { users = ${ofdma || 1} }, flow down { to = sta, ${sends(down, stations)} }`;
  return `network case {
    ${links > 1 ? `link one { phy = ${phy} }\nlink two { phy = ${phy} }` : `phy = ${phy}`}
    accessPoint ap { ${down ? downlink : ''} }
    stations sta { count = ${stations}${up ? `, to = ap, ${aggregation}, ${sends(up, 1)}` : ''} }
  }`;
}
