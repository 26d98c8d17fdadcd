export interface SlurmJob {
  /** Names the jobs and the result files. */
  name: string;
  /** The scenario's path, then the options that every shard is run with. */
  runArguments: string[];
  shards: number;
}

/** One word to the shell, whatever it holds. */
function quoted(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** One script in three roles: it submits itself as a job array of shards, and as the merge that follows them. */
export function slurmScript({ name, runArguments, shards }: SlurmJob): string {
  return `#!/bin/bash
# A WLAN Lab campaign as a Slurm job array. Run it with bash, from the folder it was exported in; any arguments go to
# sbatch, as in --partition=short --time=2:00:00. Running it again skips finished shards and resumes the others.
# Set WLAN if the command is not on the nodes' PATH.
set -euo pipefail

name=${quoted(name.replace(/[^\w.-]+/g, '_').replace(/^[.-]/, '_'))}
shards=${shards}
run=(${runArguments.map(quoted).join(' ')})
wlan=\${WLAN:-wlan}
folder=$name.shards

case \${1:-} in
  shard)
    out=$folder/$SLURM_ARRAY_TASK_ID.json
    [ -f "$out" ] || exec "$wlan" run "\${run[@]}" --shard "$SLURM_ARRAY_TASK_ID/$shards" \\
      --jobs "\${SLURM_CPUS_PER_TASK:-1}" --resume --out "$out"
    ;;
  merge)
    exec "$wlan" merge "$folder"/*.json --out "$name.json"
    ;;
  *)
    mkdir -p "$folder"
    array=$(sbatch --parsable "$@" --job-name="$name" --array="1-$shards" --output="$folder/%a.log" "$0" shard)
    sbatch "$@" --job-name="$name-merge" --dependency="afterany:\${array%%;*}" --output="$folder/merge.log" "$0" merge
    ;;
esac
`;
}
