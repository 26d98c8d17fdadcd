import { TOTAL } from '../engine/measurement.js';
import type { FloorPlan, FloorPlanNode } from '../engine/wifi/drawings.js';
import type { ChartSpec, MetricInfo, Params, StudyResult } from '../study/results.js';
import { formatQuantity } from '../study/units.js';
import { groupBy } from './collections.js';
import { counted } from './format.js';
import { colourAxis } from './heat-maps.js';
import { metricLabel, renamer } from './labels.js';
import type { StudyData } from './layers.js';
import type { ChartAxis, FloorChart, Position, Remark } from './model.js';

/** In a larger plan only the access points and the first node of each group are named. */
const MOST_NAMES = 8;
/** A plan of more nodes spans the page, and names none. */
const MOST_IN_A_COLUMN = 50;

/** The one that the scenario names, or else the first that the study plots. */
function colouringMetric({ charts, metrics, rows }: StudyResult, { settings }: ChartSpec): MetricInfo | undefined {
  const names = settings?.colour
    ? [settings.colour]
    : [...charts.flatMap((chart) => (chart.stacked ? [] : chart.metrics)), 'throughput'];
  return names
    .flatMap((name) => metrics.filter((metric) => metric.name === name && !metric.argument))
    .find(({ name }) => rows.some(({ metric, subject }) => metric === name && subject !== TOTAL));
}

export function floorChart(
  { study, comparison }: StudyData,
  plan: FloorPlan & { params: Params },
  variant: string,
  spec: ChartSpec,
): FloorChart {
  const metric = colouringMetric(study, spec);
  const isHere = (params: Params): boolean =>
    Object.entries(plan.params).every(([name, value]) => params[name] === value);
  const rows = study.rows.filter((row) => row.metric === metric?.name && row.value !== null && isHere(row.params));
  const method = (rows.find((row) => row.method === comparison.reference) ?? rows.at(0))?.method;
  const ownValue = ({ values = {} }: FloorPlanNode): number | undefined =>
    new Map(Object.entries(values)).get(metric?.name ?? '');
  const groupValue = ({ subjects, group }: FloorPlanNode): number | undefined =>
    (subjects ?? [group])
      .flatMap((name) => rows.find((row) => row.method === method && row.subject === name)?.value ?? [])
      .at(0);
  // An access point's own traffic is that of all its stations, which would drown their differences.
  const hasStations = (index: number): boolean => plan.flows.some(({ from, to }) => from === index || to === index);
  const values = plan.nodes.map((node, index) =>
    node.accessPoint && hasStations(index) ? undefined : (ownValue(node) ?? groupValue(node)),
  );
  const known = values.filter((value) => value !== undefined);
  // From zero, so that stations which fare alike look alike.
  const colour =
    metric && known.length > 0 ? colourAxis({ ...metric, label: metricLabel(metric) }, [0, ...known]) : undefined;

  const places = plan.metres ? plan.nodes.map(({ at }): Position => at ?? [0, 0]) : ring(plan);
  const firsts = new Set([...groupBy(plan.nodes, ({ group }) => group).values()].map(([first]) => first));
  const isLarge = plan.nodes.length > MOST_IN_A_COLUMN;
  const renamed = renamer(spec);
  const labelOf = (node: FloorPlanNode): string | undefined => {
    if (isLarge) return undefined;
    if (plan.nodes.length <= MOST_NAMES || node.accessPoint) return renamed(node.name) ?? node.name;
    return firsts.has(node) && firsts.size <= MOST_NAMES ? (renamed(node.group) ?? node.group) : undefined;
  };
  const nodes = plan.nodes.map((node, index) => {
    const [value, shown] = [values[index], ownValue(node) ?? groupValue(node)];
    const tip =
      metric && shown !== undefined ? `${node.name}: ${metric.name} ${formatQuantity(shown, metric.unit)}` : node.name;
    return {
      at: places[index],
      label: labelOf(node),
      accessPoint: node.accessPoint,
      value: value === undefined ? undefined : colour?.scale(value),
      tip,
    };
  });
  const basis = plan.nodes.some((node) => ownValue(node) !== undefined)
    ? 'Each station has its own value, from the first run.'
    : `Each station has the mean of its group, by \`${method}\`.`;
  const remarks = [
    colour ? basis : '',
    plan.hiddenOmitted ? `${counted(plan.hiddenOmitted, 'more hidden pair')} are not drawn.` : '',
  ];
  return {
    kind: 'map',
    title: 'map',
    variant,
    wide: isLarge && plan.metres,
    axes: plan.metres
      ? { x: metres(spec.settings?.xLabel ?? 'x'), y: metres(spec.settings?.yLabel ?? 'y') }
      : undefined,
    colour: colour?.axis,
    nodes,
    flows: [...new Map(plan.flows.map(({ from, to }) => [`${from} ${to}`, [from, to] as [number, number]])).values()],
    hidden: plan.hidden,
    walls: plan.walls ?? [],
    remarks: remarks.filter(Boolean).map((text): Remark => ({ severity: 'info', text })),
  };
}

function metres(label: string): ChartAxis {
  return { name: label, label, unit: 'm', size: 1, logarithmic: false };
}

/**
 * For nodes that have no positions. A single access point stands in the middle, above the chords between the others;
 * each of several stands beside its stations.
 */
function ring({ nodes, flows }: FloorPlan): Position[] {
  const cells = new Map(nodes.map((node, index) => [node, index]));
  for (const { from, to } of flows) {
    if (nodes[from].accessPoint) cells.set(nodes[to], from);
    else if (nodes[to].accessPoint) cells.set(nodes[from], to);
  }
  const cellOf = (node: FloorPlanNode): number => cells.get(node) ?? 0;
  const points = nodes.filter(({ accessPoint }) => accessPoint);
  const around =
    points.length === 1 && nodes.length > 3
      ? nodes.filter(({ accessPoint }) => !accessPoint)
      : nodes.toSorted((a, b) => cellOf(a) - cellOf(b));
  return nodes.map((node) => {
    const angle = (2 * Math.PI * (around.indexOf(node) + 0.5)) / around.length;
    return around.includes(node) ? [1.6 * Math.sin(angle), -Math.cos(angle)] : [0, 0.2];
  });
}
