import { Option } from 'commander';
import { ModelError } from '../../engine/model-error.js';
import { markovFormOf } from '../../engine/traces/stand-in.js';
import { MATRIX_FORMATS, matricesScript, type MatrixFormat } from '../../export/matrices.js';
import { loadTraffic, type TrafficOptions } from '../traffic.js';
import type { ExportOptions, ExportTarget } from './target.js';

const matrixTarget: ExportTarget<ExportOptions & TrafficOptions> = {
  names: [...MATRIX_FORMATS],
  options: [new Option('--traffic <name>', 'matlab, numpy: the traffic, if the scenario has several')],
  async export(file, options, context) {
    const { name, source } = await loadTraffic(file, options, context);
    const markov = markovFormOf(source);
    if (markov) return matricesScript(name, markov.D, options.to as MatrixFormat);
    const advice = source.kind === 'trace' ? ' Fit it first, with `fitted` or `wlan fit`.' : '';
    throw new ModelError(`\`${name}\` has no matrices: \`${source.kind}\` is not a Markovian traffic.${advice}`);
  },
};

export const matrixTargets: ExportTarget[] = [matrixTarget];
