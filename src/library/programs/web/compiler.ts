/** The entry of the worker that compiles in a browser. It fetches a target's files when a job first needs them. */
import { answer } from '../answer.ts';
import { type Job, refusal } from '../job.ts';
import type { Target } from '../types.ts';
import { fetchedFiles } from './fs.ts';

async function fetchFile(target: Target, name: string): Promise<void> {
  const path = `${target}/${name}.bin`;
  if (fetchedFiles.has(path)) return;
  const response = await fetch(new URL(`./${target}/${name}.bin`, import.meta.url));
  if (!response.ok) throw new Error(`${response.url} gives status ${response.status}`);
  fetchedFiles.set(path, new Uint8Array(await response.arrayBuffer()));
}

onmessage = async ({ data: job }: MessageEvent<Job>) => {
  const names = job.target === 'wasm' ? ['runtime'] : ['runtime', 'selector', 'merges'];
  try {
    await Promise.all(names.map((name) => fetchFile(job.target, name)));
    postMessage(await answer(job, '.'));
  } catch (cause) {
    postMessage(refusal(`cannot load the runtime for ${job.target}: ${(cause as Error).message}`));
  }
};
