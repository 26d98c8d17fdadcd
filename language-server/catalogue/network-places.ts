import type { PathLoss, Wall } from '../../src/engine/wifi/space/path-loss.js';
import type { Placement, Point } from '../../src/engine/wifi/space/placement.js';
import { DECIBELS, LENGTH } from './dimensions.js';
import {
  defaulted,
  defineKind,
  optional,
  required,
  type Category,
  type Kind,
  type Property,
  type PropertyType,
} from './kind.js';
import { built, either, integer, list, mapped, number, quantity } from './property-types.js';

const FARTHEST = 1e6;
const MOST_POINTS = 10_000;
const MOST_WALLS = 200;

const coordinate = quantity(LENGTH, { min: -FARTHEST, max: FARTHEST });
const extent = quantity(LENGTH, { min: 0, max: FARTHEST });
const length = quantity(LENGTH, { above: 0, max: FARTHEST });
const decibels = quantity(DECIBELS, { min: 0, max: 300 });

const point = mapped(
  list(coordinate, { min: 2, max: 3, label: 'a point `[x, y]` or `[x, y, height]`' }),
  ([x, y, z = 0]): Point => [x, y, z],
);

function pairOf(type: PropertyType<number>, label: string): PropertyType<[number, number]> {
  return list(type, { min: 2, max: 2, label }) as PropertyType<[number, number]>;
}

const sides = (type: PropertyType<number>): PropertyType<[number, number]> =>
  pairOf(type, 'two lengths `[along x, along y]`');

const SHAPE: Category<Placement> = { name: 'shape' };

export const placement: PropertyType<Placement> = either(
  either(
    mapped(point, (only): Placement => ({ kind: 'points', points: [only] })),
    (value) => value.type === 'list' && value.items[0]?.type !== 'list',
    mapped(list(point, { max: MOST_POINTS, label: 'a list of points' }), (points): Placement => ({
      kind: 'points',
      points,
    })),
  ),
  (value) => value.type === 'list',
  built(SHAPE),
);

const centre = optional(point, 'Its middle', "each station's own access point");

const shapes = [
  defineKind({
    name: 'disc',
    category: SHAPE,
    meaning: 'Each station lies anywhere on a disc, drawn afresh in each run',
    properties: { centre, radius: required(extent, 'Its radius') },
    build: (values): Placement => ({ kind: 'disc', ...values }),
  }),
  defineKind({
    name: 'rectangle',
    category: SHAPE,
    meaning: 'Each station lies anywhere in a rectangle, drawn afresh in each run',
    properties: { centre, size: required(sides(extent), 'Its sides') },
    build: (values): Placement => ({ kind: 'rectangle', ...values }),
  }),
  defineKind({
    name: 'circle',
    category: SHAPE,
    meaning: 'The stations stand evenly on a circle, the first one towards positive x',
    properties: { centre, radius: required(extent, 'Its radius') },
    build: (values): Placement => ({ kind: 'circle', ...values }),
  }),
  defineKind({
    name: 'grid',
    category: SHAPE,
    meaning: 'The stations stand in rows, which are filled one after the other',
    properties: {
      first: optional(point, 'Where the first one stands', '`[0 m, 0 m]`'),
      spacing: required(
        either(
          sides(coordinate),
          (value) => value.type === 'list',
          mapped(coordinate, (both): [number, number] => [both, both]),
        ),
        'From one to the next, and from row to row',
      ),
      columns: optional(integer({ min: 1, max: MOST_POINTS }), 'The stations in a row', 'as many as make a square'),
    },
    build: ({ first, ...values }): Placement => ({ kind: 'grid', first: first ?? [0, 0, 0], ...values }),
  }),
];

export const PATH_LOSS: Category<PathLoss> = { name: 'path loss model' };

const wall = list(pairOf(coordinate, 'a point `[x, y]`'), {
  min: 2,
  max: 2,
  label: 'a wall `[[x, y], [x, y]]`',
}) as PropertyType<Wall>;

interface Obstacles {
  rooms: Property<[number, number] | undefined>;
  walls: Property<Wall[] | undefined>;
  wallLoss: Property<number>;
  shadowing: Property<number>;
}

function obstacles(wallLoss: number, usualRooms: string): Obstacles {
  return {
    rooms: optional(sides(length), 'Walls stand at every multiple of these, from the origin', usualRooms),
    walls: optional(
      list(wall, { min: 0, max: MOST_WALLS, label: 'a list of walls `[[x, y], [x, y]]`' }),
      'Single walls, each from one end to the other',
    ),
    wallLoss: defaulted(decibels, wallLoss, 'The loss of each wall between two nodes'),
    shadowing: defaulted(
      quantity(DECIBELS, { min: 0, max: 30 }),
      0,
      'The standard deviation of a further loss, which each pair of nodes draws once a run',
    ),
  };
}

const logDistance = defineKind({
  name: 'logDistance',
  category: PATH_LOSS,
  meaning: 'The loss grows by 10 × `exponent` dB with each tenfold distance',
  properties: {
    exponent: defaulted(number({ min: 1, max: 10 }), 3, 'It is 2 in free space'),
    referenceLoss: defaulted(decibels, 46.68, 'The loss up to `referenceDistance`'),
    referenceDistance: defaulted(length, 1, 'The distance from which the loss grows'),
    ...obstacles(5, 'no rooms'),
  },
  build: ({ walls = [], ...values }): PathLoss => ({ kind: 'logDistance', walls, ...values }),
});

/** The scenarios of IEEE 802.11-14/0980. Only the residential one has floors. */
function tgax(name: string, breakpoint: number, room: number, wallLoss: number, hasFloors: boolean): Kind {
  const floorHeight = defaulted(length, 3, 'A floor lies at every multiple of this height');
  return defineKind({
    name,
    category: PATH_LOSS,
    meaning: `TGax's ${name} model: free space up to ${breakpoint} m, exponent 3.5 beyond, and walls${hasFloors ? ' and floors' : ''}`,
    properties: {
      ...obstacles(wallLoss, `\`[${room} m, ${room} m]\`, unless it has \`walls\``),
      ...((hasFloors && { floorHeight }) as { floorHeight: typeof floorHeight }),
    },
    build: ({ walls, rooms, ...values }): PathLoss => ({
      kind: 'tgax',
      breakpoint,
      rooms: rooms ?? (walls ? undefined : [room, room]),
      walls: walls ?? [],
      ...values,
    }),
  });
}

export const placeKinds = [
  ...shapes,
  logDistance,
  tgax('residential', 5, 10, 5, true),
  tgax('enterprise', 10, 20, 7, false),
];
