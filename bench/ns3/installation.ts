// Builds programs against an ns-3 that is already there.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';

const MODULES = ['wifi', 'spectrum', 'propagation', 'mobility', 'network', 'core'];

/** The flags for the ns-3 that WLAN_NS3 names: a source tree that has been built, or a prefix that it was installed in. */
function flagsFor(root: string): string[] {
  const prefix = [path.resolve(root, 'build'), path.resolve(root)].find((folder) =>
    existsSync(`${folder}/include/ns3`),
  );
  if (!prefix) throw new Error(`WLAN_NS3 is ${root}, which has neither build/include/ns3 nor include/ns3.`);
  const files = readdirSync(`${prefix}/lib`);
  const libraries = MODULES.map((name) => {
    const file = files.find((each) => new RegExp(`^libns3[^-]*(-dev)?-${name}(-\\w+)?\\.(so|dylib)$`).test(each));
    if (!file) throw new Error(`${prefix}/lib has no library of ns-3's ${name} module.`);
    return `${prefix}/lib/${file}`;
  });
  return ['-std=c++23', `-I${prefix}/include`, `-Wl,-rpath,${prefix}/lib`, ...libraries];
}

/** Without WLAN_NS3 it takes the system's ns-3, such as Debian's. */
export function compileWithNs3(source: string, program: string, options: string[] = []): void {
  const root = process.env.WLAN_NS3;
  const flags = root ? flagsFor(root) : ['-std=c++17', ...MODULES.map((name) => `-lns3-${name}`)];
  execFileSync('g++', [source, '-o', program, ...flags, ...options], { stdio: 'inherit' });
}
