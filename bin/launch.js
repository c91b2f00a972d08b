// This folder is CommonJS because starting Node's module loader would add to the time of every cached run.
const launcher = `${__dirname}/../build/launcher.cjs`;

if (!require('node:fs').existsSync(launcher)) {
  console.error('thaw: this checkout is not built yet: run `npm run build` in it');
  process.exit(1);
}
module.exports = require(launcher);
