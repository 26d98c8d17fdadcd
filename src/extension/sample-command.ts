import { existsSync } from 'node:fs';
import { copyFile, mkdir, readdir, readFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { Uri, window, type QuickPickItem } from 'vscode';
import writeFileAtomic from 'write-file-atomic';
import { folderNear } from './files.js';

const FIRST_SAMPLE = 'bursty-video';

interface Sample extends QuickPickItem {
  path: string;
  text: string;
}

export async function newFromSample(folder: string): Promise<void> {
  const options = { title: 'New scenario from sample', placeHolder: 'Choose a sample to copy', matchOnDetail: true };
  const sample = await window.showQuickPick(samplesIn(folder), options);
  if (!sample) return;
  const defaultUri = Uri.joinPath(folderNear(), basename(sample.path));
  const target = await window.showSaveDialog({ defaultUri, filters: { 'WLAN scenario': ['wlan'] } });
  if (!target) return;
  await writeFileAtomic(target.fsPath, sample.text);
  await copyCompanions(sample.path, target.fsPath);
  await window.showTextDocument(target);
}

async function samplesIn(folder: string): Promise<Sample[]> {
  const names = (await readdir(folder, { recursive: true })).filter((name) => name.endsWith('.wlan')).sort();
  const samples = await Promise.all(
    names.map(async (name): Promise<Sample> => {
      const path = join(folder, name);
      const text = await readFile(path, 'utf8');
      const description = dirname(name) === '.' ? undefined : dirname(name);
      return { label: basename(name, '.wlan'), description, detail: openingComment(text), path, text };
    }),
  );
  const rank = ({ label }: Sample): number => (label === FIRST_SAMPLE ? 0 : 1);
  return samples.filter(({ text }) => /^study /m.test(text)).sort((a, b) => rank(a) - rank(b));
}

function openingComment(text: string): string {
  return (/^(\/\/.*\s)*/.exec(text)?.[0] ?? '').replace(/\s*\/\/\s*/g, ' ').trim();
}

/** Brings along the files that a sample imports or replays, and leaves any of the same name alone. */
async function copyCompanions(from: string, to: string): Promise<void> {
  for (const [, name] of (await readFile(from, 'utf8')).matchAll(/(?:import|file\s*=)\s*"([^"]+)"/g)) {
    const [source, target] = [join(dirname(from), name), join(dirname(to), name)];
    if (!existsSync(source) || existsSync(target)) continue;
    await mkdir(dirname(target), { recursive: true });
    await copyFile(source, target);
    if (name.endsWith('.wlan')) await copyCompanions(source, target);
  }
}
