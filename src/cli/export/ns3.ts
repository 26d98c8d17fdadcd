import { Option } from 'commander';
import { DEFAULT_SETTINGS } from '../../../language-server/catalogue/simulate.js';
import { didYouMean } from '../../../language-server/compile/spelling.js';
import { planSimulation } from '../../../language-server/compile/study/simulation.js';
import type { Built } from '../../../language-server/compile/value.js';
import type { Prepared } from '../../../language-server/prepare.js';
import { ModelError } from '../../engine/model-error.js';
import type { Network } from '../../engine/wifi/network.js';
import { programForPoints, programForStudies, type Ns3Program } from '../../export/ns3/program.js';
import type { Ns3Point } from '../../export/ns3/scenario.js';
import { subjectTypeNamed } from '../../study/subjects/index.js';
import { say } from '../progress.js';
import { loadScenario, selectStudies } from '../scenario.js';
import type { ExportOptions, ExportTarget } from './target.js';

type Options = ExportOptions & { network?: string };

/** The declared networks, or the one named, each as a study of one point with the default settings. */
function networkPoints({ evaluator, scenario }: Prepared, wanted: string | undefined): Ns3Point[] {
  const { environment, scenario: root } = evaluator.context;
  const declared = environment.visible(root).filter(({ $type }) => $type === 'Network');
  const chosen = declared.filter(({ name }) => name === (wanted ?? name));
  if (chosen.length === 0) {
    const names = declared.map(({ name }) => name);
    const which = wanted === undefined ? ' to export.' : ` \`${wanted}\`.${didYouMean(wanted, names)}`;
    throw new ModelError(`${scenario.file} has no network${which}`);
  }
  return chosen.map((declaration) => {
    const network = (evaluator.valueOf(declaration) as Built).data as Network;
    const simulation = planSimulation(DEFAULT_SETTINGS, subjectTypeNamed('network'), network);
    return { study: declaration.name, params: {}, network, simulation, probes: [] };
  });
}

function programFor(prepared: Prepared, { study, network }: Options): Ns3Program {
  const studies =
    network === undefined && (study !== undefined || prepared.studies.size > 0) ? selectStudies(prepared, study) : [];
  if (studies.some(({ type }) => type.name === 'network')) return programForStudies(studies);
  if (study !== undefined)
    throw new ModelError(`\`${study}\` is not a study of a network, so it cannot be exported to ns-3.`);
  return programForPoints(networkPoints(prepared, network));
}

const ns3Target: ExportTarget<Options> = {
  names: ['ns3'],
  options: [
    new Option('--network <name>', 'ns3: this network as it is declared, in place of the studies').conflicts('study'),
  ],
  async export(file, options, context) {
    const { code, differences } = programFor(await loadScenario(file, options, context), options);
    for (const difference of differences) say(`${file}: note: ${difference}`);
    return code;
  },
};

export const ns3Targets: ExportTarget[] = [ns3Target];
