import arrivals from './cpp/arrivals.h';
import cell from './cpp/cell.h';
import channel from './cpp/channel.h';
import devices from './cpp/devices.h';
import frames from './cpp/frames.h';
import main from './cpp/main.cc';
import model from './cpp/model.h';
import noise from './cpp/noise.h';
import rates from './cpp/rates.h';
import releases from './cpp/releases.h';
import station from './cpp/station.h';
import statistics from './cpp/statistics.h';

const HEADERS: Record<string, string> = {
  arrivals,
  cell,
  channel,
  devices,
  frames,
  model,
  noise,
  rates,
  releases,
  station,
  statistics,
};

/** `cpp/main.cc` with each of our headers in place of its first `#include`. `scenario.h` is the generated one. */
export function oneFile(scenario: string): string {
  const left = new Map(Object.entries({ ...HEADERS, scenario: `#include "model.h"\n${scenario}` }));
  const inlined = (code: string): string =>
    code.replace(/^#pragma once\r?\n|^#include "([\w-]+)\.h"\r?\n/gm, (_line, name: string) => {
      const header = left.get(name);
      left.delete(name);
      return header === undefined ? '' : `\n${inlined(header).trim()}\n\n`;
    });
  return inlined(main).replace(/\n{3,}/g, '\n\n');
}
