export interface SlurmJob {
  /** Names the jobs and the result files. */
  name: string;
  /** The scenario's path, then the options that every shard is run with. */
  runArguments: string[];
  shards: number;
  /** The most tasks that run at once. */
  throttle?: number;
}

/** Slurm's default `MaxArraySize`. The largest index of an array is one less. */
const DEFAULT_MAX_ARRAY_SIZE = 1001;

/** One word to the shell, whatever it holds. */
function quoted(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** One script in three roles: it submits itself as a job array of shards, and as the merge that follows them. */
export function slurmScript({ name, runArguments, shards, throttle }: SlurmJob): string {
  return `#!/bin/bash
# A WLAN Lab campaign as a Slurm job array. Run it with bash, from the folder it was exported in; any arguments go to
# sbatch, as in --partition=short --time=2:00:00. Running it again skips finished shards and resumes the others.
#   --array=%8      runs at most 8 tasks at once
#   --array=3,7-9   runs those tasks alone
#   WLAN="npx wlan" gives the command, if wlan is not on the nodes' PATH
set -euo pipefail

name=${quoted(name.replace(/[^\w.-]+/g, '_').replace(/^[.-]/, '_'))}
shards=${shards}
throttle=${throttle ?? ''}
run=(${runArguments.map(quoted).join(' ')})
folder=$name.shards

# WLAN is the path of a program, or else a command line as the shell would read it.
wlan=("\${WLAN:-wlan}")
command -v "\${wlan[0]}" >/dev/null || eval "wlan=(\${wlan[0]})"

# Where the shards outnumber the tasks, each task takes every so many.
run_task() {
  local tasks=$1 shard out status=0
  for ((shard = SLURM_ARRAY_TASK_ID; shard <= shards; shard += tasks)); do
    out=$folder/$shard.json
    [ -f "$out" ] || "\${wlan[@]}" run "\${run[@]}" --shard "$shard/$shards" \\
      --jobs "\${SLURM_CPUS_PER_TASK:-1}" --resume --out "$out" || status=$?
  done
  return "$status"
}

# As many as the cluster allows in one array.
count_tasks() {
  local config size=${DEFAULT_MAX_ARRAY_SIZE} tasks=$shards
  config=$(scontrol show config 2>/dev/null) || true
  if [[ $config =~ MaxArraySize\\ *=\\ *([0-9]+) ]]; then size=\${BASH_REMATCH[1]}; fi
  if ((size < 2)); then
    echo "This cluster allows no job arrays: its MaxArraySize is $size." >&2
    return 2
  fi
  if ((tasks >= size)); then tasks=$((size - 1)); fi
  if [[ $config =~ max_array_tasks=([0-9]+) ]] && ((tasks > BASH_REMATCH[1])); then tasks=\${BASH_REMATCH[1]}; fi
  echo "$tasks"
}

submit() {
  local options=(--parsable) wanted=\${SBATCH_ARRAY_INX:-} tasks range index array merge
  # The array is for the shards alone: the merge is one job.
  unset SBATCH_ARRAY_INX
  while (($#)); do
    case $1 in
      -a | --array) wanted=\${2:?--array needs a value}; shift ;;
      --array=*) wanted=\${1#*=} ;;
      -a*) wanted=\${1#-a} ;;
      *) options+=("$1") ;;
    esac
    shift
  done
  if [[ $wanted == *%* ]]; then throttle=\${wanted#*%}; fi
  tasks=$(count_tasks)
  range=\${wanted%%%*}
  for index in \${range//[,-]/ }; do
    if ! [[ \${index%:*} =~ ^[1-9][0-9]*$ ]] || ((\${index%:*} > tasks)); then
      echo "--array takes tasks from 1 to $tasks, not \${index%:*}." >&2
      return 2
    fi
  done
  if ((tasks < shards)); then echo "An array holds $tasks tasks here, so they share the $shards shards." >&2; fi
  mkdir -p "$folder"
  array=$(sbatch "\${options[@]}" --job-name="$name" --array="\${range:-1-$tasks}\${throttle:+%$throttle}" \\
    --output="$folder/%a.log" "$0" shard "$tasks")
  merge=$(sbatch "\${options[@]}" --job-name="$name-merge" --dependency="afterany:\${array%%;*}" \\
    --output="$folder/merge.log" "$0" merge)
  echo "Submitted the shards as job \${array%%;*}, and their merge into $name.json as job \${merge%%;*}."
}

case \${1:-} in
  shard) run_task "\${2:-$shards}" ;;
  merge) exec "\${wlan[@]}" merge "$folder"/*.json --out "$name.json" ;;
  *) submit "$@" ;;
esac
`;
}
