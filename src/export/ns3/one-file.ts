import adHoc from './cpp/ad-hoc.h';
import arrivals from './cpp/arrivals.h';
import bss from './cpp/bss.h';
import cell from './cpp/cell.h';
import channel from './cpp/channel.h';
import devices from './cpp/devices.h';
import floor from './cpp/floor.h';
import frames from './cpp/frames.h';
import main from './cpp/main.cc';
import media from './cpp/media.h';
import model from './cpp/model.h';
import noise from './cpp/noise.h';
import rates from './cpp/rates.h';
import releases from './cpp/releases.h';
import run from './cpp/run.h';
import scheduler from './cpp/scheduler.h';
import sites from './cpp/sites.h';
import station from './cpp/station.h';
import statistics from './cpp/statistics.h';
import world from './cpp/world.h';

const HEADERS: Record<string, string> = {
  'ad-hoc': adHoc,
  arrivals,
  bss,
  cell,
  channel,
  devices,
  floor,
  frames,
  media,
  model,
  noise,
  rates,
  releases,
  run,
  scheduler,
  sites,
  station,
  statistics,
  world,
};

/**
 * `cpp/main.cc` with each of our headers in place of its first `#include`. `scenario.h` is the generated one, and
 * `builders.h` includes only those that it needs, since not all build on every release.
 */
export function oneFile(scenario: string, builderHeaders: string[]): string {
  const builders = builderHeaders.map((name) => `#include "${name}.h"\n`).join('');
  const left = new Map(Object.entries({ ...HEADERS, scenario, builders }));
  const inlined = (code: string): string =>
    code.replace(/^#pragma once\r?\n|^#include "([\w-]+)\.h"\r?\n/gm, (_line, name: string) => {
      const header = left.get(name);
      left.delete(name);
      return header === undefined ? '' : `\n${inlined(header).trim()}\n\n`;
    });
  return inlined(main).replace(/\n{3,}/g, '\n\n');
}
