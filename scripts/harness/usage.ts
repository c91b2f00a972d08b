/** Runs a script's main function. It gives the exit status, and what it throws is the user's mistake. */
export async function runScript(usage: string, main: () => Promise<number>): Promise<void> {
  try {
    if (process.argv.includes('--help')) console.log(usage);
    else process.exitCode = await main();
  } catch (cause) {
    console.error(`${(cause as Error).message}\n\n${usage}`);
    process.exitCode = 2;
  }
}

export function positive(option: string, word: string): number {
  if (!(Number(word) > 0)) throw new Error(`${option} takes a positive number, not '${word}'`);
  return Number(word);
}
