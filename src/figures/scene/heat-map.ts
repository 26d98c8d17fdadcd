import type { HeatMap } from '../model.js';
import { scaleOf } from '../scales.js';
import { shadeAt } from '../styles.js';
import { colourBarShapes, colourBarWidth, placeOn } from './colour-bar.js';
import { frameOf, frameShapes, tickRoom } from './frame.js';
import { group, rectangle, text, textWidth, type Look, type Scene } from './shapes.js';

const VALUE_SIZE = 6.5;

/** Each tile shows its value too, if all have room for it. */
export function heatMapScene(map: HeatMap, look: Look): Scene {
  const room = { ...look, spare: colourBarWidth(map.colour) };
  const most = tickRoom(map, room);
  const frame = frameOf(map, { x: scaleOf(map.x, [0, 1], most.x), y: scaleOf(map.y, [0, 1], most.y) }, room);
  const placeOf = placeOn(map.colour);
  const [width, height] = [frame.x(1) - frame.x(0), frame.y(0) - frame.y(1)];
  const hasRoom = height > VALUE_SIZE + 1 && map.tiles.every((tile) => textWidth(tile.text, VALUE_SIZE) < width - 1);
  const tiles = map.tiles.map(({ x, y, value, text: words, tip }) => {
    const place = value === null ? undefined : placeOf(value);
    const fill = place === undefined ? undefined : shadeAt(place);
    const area = { left: frame.x(x - 0.5), right: frame.x(x + 0.5), top: frame.y(y + 0.5), bottom: frame.y(y - 0.5) };
    const ink = place === undefined ? undefined : place < 0.55 ? '#ffffff' : '#000000';
    const label = text([frame.x(x), frame.y(y)], words, 'middle', { size: VALUE_SIZE, fill: ink });
    return group([rectangle(area, { fill, stroke: fill, width: 0.2 }), ...(hasRoom ? [label] : [])], { tip });
  });
  const shapes = [...tiles, ...frameShapes(frame, look), ...colourBarShapes(map.colour, frame, look)];
  return { width: look.width, height: frame.height, shapes };
}
